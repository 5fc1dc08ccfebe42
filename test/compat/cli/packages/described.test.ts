import assert from 'node:assert/strict';
import { discover } from '../../../../compat/cli/project/discover';
import { rewriteProject } from '../../../../compat/cli/rewrite/project';
import { lines, projects, type Files } from '../project';

const project = projects();

function migrated(files: Files, dependencies = {}, unsafe = false) {
  const app = project({ 'package.json': JSON.stringify({ dependencies }), ...files });
  const all = discover([], app.root);
  const { changes, leftBefore } = rewriteProject({ files: all, targets: all, unsafe });
  const textOf = (name: string) =>
    changes.find(({ path }) => path === app.path(name))?.after ?? app.read(name);
  return { textOf, left: leftBefore.filter(({ id }) => id.startsWith('generator')) };
}

/** `plain` in both modes, `wrapped` in both, or `guessed`: plain under --unsafe alone. */
function verdictOn(release: string, setUp: string, operand: string) {
  const [, name, range] = /^(.+)@(.+)$/.exec(release)!;
  const source = lines(
    `const lib = require('${name}');`,
    setUp,
    `it('works', function* () { log(yield ${operand}); });`,
  );
  const dependencies = { [name.replace(/^([^@/]+)\/.*/, '$1')]: range };
  const [proved, guessed] = [false, true].map((unsafe) => {
    const text = migrated({ 'app.js': source }, dependencies, unsafe).textOf('app.js');
    assert.match(text, /log\(await /);
    return !text.includes('log(await toPromise(');
  });
  return proved ? 'plain' : guessed ? 'guessed' : 'wrapped';
}

const SCHEMA = 'const schema = new lib.Schema({});';
const MODEL = `${SCHEMA} const User = lib.model('User', schema);`;
const THUNK = 'function () { return function (done) { done(); }; }';
const DEFINE = "const User = new lib().define('User', {});";

describe('a yield of what a described package gives', () => {
  for (const [verdict, release, setUp, operand] of [
    ['plain', 'mongoose@4.2.9', MODEL, 'User.find().sort("a").limit(1)'],
    ['plain', 'mongoose@3.8.0', MODEL, 'User.find().exec()'],
    ['plain', 'mongoose@*', MODEL, 'User.find().exec()'],
    ['wrapped', 'mongoose@3.8.0', MODEL, 'User.find()'],
    ['plain', 'mongoose@^5', MODEL, 'new User().save()'],
    ['plain', 'mongoose@^5', MODEL, '(yield User.findById(1).exec()).save()'],
    ['plain', 'mongoose@^5', MODEL, '[User.find(), User.count()]'],
    ['plain', 'mongoose@^5', `${MODEL} const find = User.find.bind(User);`, 'find()'],
    ['wrapped', 'mongoose@^5', MODEL, 'new User()'],
    ['wrapped', 'mongoose@^5', MODEL, 'User.find'],
    ['guessed', 'mongoose@^5', MODEL, 'User.find({}, function () {})'],
    ['guessed', 'mongoose@^5', MODEL, 'User.paginate()'],
    ['guessed', 'mongoose@^5', '', 'lib.startSession()'],
    ['plain', 'mongoose@^5', `${MODEL} schema.statics.load = function* () {};`, 'User.load()'],
    ['plain', 'mongoose@^5', `${MODEL} schema.statics = { *load() {} };`, 'User.load()'],
    ['plain', 'mongoose@^5', `${MODEL} schema.static('load', function* () {});`, 'User.load()'],
    ['plain', 'mongoose@^5', `${MODEL} schema.method({ *ban() {} });`, 'new User().ban()'],
    ['plain', 'mongoose@^5', `${MODEL} User.load = function* () {};`, 'User.load()'],
    [
      'plain',
      'mongoose@^5',
      `${MODEL} schema.statics.load = function () { return this.find(); };`,
      'User.load()',
    ],
    ['wrapped', 'mongoose@^5', `${MODEL} schema.statics.load = ${THUNK};`, 'User.load()'],
    ['wrapped', 'mongoose@^5', `${MODEL} schema.statics.find = ${THUNK};`, 'User.find()'],
    [
      'wrapped',
      'mongoose@^5',
      `${MODEL} Object.assign(schema.statics, { find: ${THUNK} });`,
      'User.find()',
    ],
    [
      'wrapped',
      'mongoose@^5',
      `${MODEL} schema.plugin((s) => { s.statics.find = ${THUNK}; });`,
      'User.find()',
    ],
    [
      'guessed',
      'mongoose@^5',
      `${MODEL} schema.loadClass(class { static *find() {} });`,
      'User.find()',
    ],
    [
      'wrapped',
      'mongoose@^5',
      `${MODEL} lib.Query.prototype.exec = ${THUNK};`,
      'User.find().exec()',
    ],
    [
      'wrapped',
      'mongoose@^5',
      `${MODEL} User.find = require('thunkify')(User.find);`,
      'User.find()',
    ],
    ['wrapped', 'mongoose@^5', `${MODEL} require('thunkify-wrap')(User);`, 'User.find()'],
    ['wrapped', 'mongoose@^5', `${MODEL} require('thunkify-wrap')(User);`, 'User.paginate()'],
    ['wrapped', 'mongoose@^5', `${MODEL} for (const k in User) User[k] = ${THUNK};`, 'User.find()'],
    [
      'wrapped',
      'mongoose@^5',
      `${MODEL} sinon.stub(User, 'find').returns((done) => done());`,
      'User.find()',
    ],
    ['plain', 'sequelize@3', DEFINE, '(yield User.findOne()).update({})'],
    ['plain', 'sequelize@6', 'class User extends lib.Model {}', 'User.findAll()'],
    [
      'wrapped',
      'sequelize@6',
      'class User extends lib.Model { save() { return (done) => done(); } }',
      '(yield User.findOne()).save()',
    ],
    [
      'plain',
      'sequelize@3',
      "const User = new lib().define('User', {}, { classMethods: { *load() {} } });",
      'User.load()',
    ],
    ['guessed', 'sequelize@1.7.0', DEFINE, 'User.findAll()'],
    ['plain', 'knex@0.12.6', 'const knex = lib({});', 'knex("a").where(function () {}).first()'],
    ['plain', 'knex@3', 'const knex = lib({});', 'knex.select().then(log).map(log)'],
    [
      'plain',
      'mongodb@^2.2.0',
      '',
      '(yield lib.MongoClient.connect()).collection("a").find().toArray()',
    ],
    ['wrapped', 'mongodb@6', '', 'new lib.MongoClient().db().collection("a").find()'],
    ['plain', '@prisma/client@4', 'const db = new lib.PrismaClient();', 'db[table].findMany()'],
    [
      'plain',
      '@prisma/client@4',
      'const db = new lib.PrismaClient();',
      'db.$queryRaw`select ${1}`',
    ],
    ['plain', 'pg@8', '', '(yield new lib.Pool().connect()).query("")'],
    ['guessed', 'pg@5', '', 'new lib.Client().query("")'],
    [
      'wrapped',
      'pg@4',
      "const db = new lib.Client(); db.query = require('thunkify')(db.query);",
      'db.query("")',
    ],
    [
      'wrapped',
      'pg/lib/client@4',
      "const db = new lib(); require('thunkify-wrap')(db);",
      'db.query("")',
    ],
    ['plain', 'mongoose@8', '', 'lib.createConnection().model("a").find()'],
    ['plain', 'mongoose@8', '', 'lib.models.User.find()'],
    ['plain', 'co-pg@1', '', '(yield lib(pg).connectPromise())[0].queryPromise("")'],
    ['wrapped', 'co-pg@1', '', '(yield lib(pg).connectPromise())[0].query_("")'],
    ['wrapped', 'co-pg@1', '', '(yield lib(pg).connect_())[0].query_("")'],
    ['plain', 'mysql2/promise@1', '', '(yield lib.createPool().getConnection()).query("")'],
    ['plain', 'mysql2@3', '', 'lib.createPool().promise().query("")'],
    ['plain', 'redis@4', '', 'lib.createClient().multi().hGet("a").exec()'],
    ['guessed', 'redis@2', '', 'lib.createClient().getAsync("a")'],
    [
      'plain',
      'redis@2',
      "require('bluebird').promisifyAll(lib.RedisClient.prototype);",
      'lib.createClient().getAsync("a")',
    ],
    ['wrapped', 'redis@2', '', 'require("co-redis")(lib.createClient()).get("a")'],
    ['plain', 'ioredis@2', '', 'new lib().hgetall("a")'],
    ['plain', 'bluebird@2', '', 'lib.delay(1).tap(log).timeout(2)'],
    ['plain', 'bluebird@3', "const fs = lib.promisifyAll(require('fs'));", 'fs.readFileAsync("a")'],
    ['wrapped', 'bluebird@3', "const db = lib.promisifyAll(require('co-db'));", 'db.read("a")'],
    ['wrapped', 'bluebird@3', `const db = lib.promisifyAll({ read: ${THUNK} });`, 'db.read("a")'],
    ['wrapped', 'bluebird@3', '', 'lib.promisify(read)'],
    ['plain', 'q@1.5.1', '', 'lib.nfbind(read)("a")'],
    ['plain', 'request-promise@4', '', 'lib.defaults({}).get("a")'],
    ['plain', 'superagent@^1.8.0', '', 'lib.get("a").set("b", "c")'],
    ['wrapped', 'superagent@1.2.0', '', 'lib.get("a")'],
    ['plain', 'supertest@3', '', 'lib(app).get("/").expect(function () {})'],
    ['wrapped', 'supertest@3', "require('co-supertest');", 'lib(app).get("/").end()'],
    ['plain', 'co-body@4', '', 'lib.json(this)'],
    ['wrapped', 'co-body@3', '', 'lib.json(this)'],
    ['wrapped', 'urllib@^2.5.0', '', 'lib.requestThunk("a")'],
    ['plain', 'mz/fs@2', '', 'lib.readFile("a")'],
    ['plain', 'node:events@*', '', 'lib.once(a, "b")'],
    ['plain', 'dns@*', '', 'lib.promises.lookup("a")'],
    ['plain', 'stream/promises@*', '', 'lib.pipeline(a, b)'],
  ]) {
    it(`is ${verdict} on ${release}: ${setUp.replace(MODEL, '')} ${operand}`, () => {
      assert.equal(verdictOn(release, setUp, operand), verdict);
    });
  }

  it('does not run a query that yield* hands on', () => {
    const source = lines(
      "const knex = require('knex')({});",
      "function* scoped() { return knex('users'); }",
      "it('works', function* () { yield (yield* scoped()).limit(1); });",
    );
    const { textOf } = migrated({ 'app.js': source }, { knex: '3' }, true);
    assert.equal(textOf('app.js'), source);
  });

  it('takes a document for data that may be missing', () => {
    const source = lines(
      "const User = require('mongoose').model('User');",
      'function* load() { const user = yield User.findOne(); return user; }',
      'function* charge(id) { log(id); }',
      "it('a', function* () { const user = yield* load(); yield user.save(); yield [charge(1), charge(user.id)]; });",
    );
    const { left } = migrated({ 'app.js': source }, { mongoose: '5' });
    assert.deepEqual(
      left.map(({ subject }) => subject),
      ['charge'],
    );
  });
});

describe("a yield of the app's own", () => {
  const RENDER = lines(
    "const app = require('koa')();",
    'app.context.render = function* (view) { this.body = view; };',
    "app.use(function* () { yield this.render('home'); });",
  );
  const USE_VIEWS = `${RENDER}app.use(require('views')());`;
  const views = (code: string) => ({
    'node_modules/views/package.json': '{ "name": "views", "version": "1.0.0" }',
    'node_modules/views/index.js': `module.exports = () => function* (next) { ${code}; yield next; };`,
  });

  for (const [title, files, isPlain] of [
    ['method of the context', { 'app.js': RENDER }, true],
    ['method that no middleware names', { 'app.js': USE_VIEWS, ...views('') }, true],
    [
      'method that middleware may replace',
      { 'app.js': USE_VIEWS, ...views('this.render = 1') },
      false,
    ],
    ['method beside middleware that is not installed', { 'app.js': USE_VIEWS }, false],
    ['method that may be a thunk', { 'app.js': `${RENDER}app.context.render = ${THUNK};` }, false],
  ] as const) {
    it(`${title} ${isPlain ? 'is plain' : 'is wrapped'}`, () => {
      const expected = isPlain ? /await ctx\.render/ : /await toPromise\(ctx\.render/;
      assert.match(migrated(files, { koa: '1' }).textOf('app.js'), expected);
    });
  }

  it('promise behind a getter is plain', () => {
    const source = lines(
      'class Store { load() { return new Promise(log); } }',
      'class Shop { get store() { return (this._store = this._store || new Store()); } get ready() { return this.store.load(); } }',
      "it('a', function* () { const shop = new Shop(); yield shop.store.load(); yield shop.ready; });",
    );
    assert.match(
      migrated({ 'app.js': source }).textOf('app.js'),
      /await shop.store.load\(\); await shop.ready/,
    );
  });
});

describe('a generator with several obstacles', () => {
  it('has each of them listed', () => {
    const source = lines(
      'function* find() { return 1; }',
      'const job = find();',
      "require('runner')(find);",
      'for (const each of find());',
      "it('a', function* () { yield find(); });",
    );
    const [{ reason }] = migrated({ 'app.js': source }).left;
    for (const part of [/start sooner/, /handed to runner/, /looped over/])
      assert.match(reason!, part);
  });
});
