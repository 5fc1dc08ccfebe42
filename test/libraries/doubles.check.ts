import assert from 'node:assert/strict';
import path from 'node:path';
import { lines, projects, repository } from '../compat/cli/project';
import { migrateIn } from '../compat/cli/rewrite/workspace';

const DB = lines(
  "exports.find = function* (id) { return yield Promise.resolve('real ' + id); };",
  "exports.count = function* () { return yield Promise.resolve('real count'); };",
);
const SERVICE = lines(
  "var db = require('./db');",
  "var request = require('request-promise');",
  'function* secret() { return yield db.count(); }',
  'exports.show = function* (id) { return [yield db.find(id), yield secret()]; };',
  "exports.fetch = function* () { return yield request.get('no address'); };",
);
const GENERATOR = "function* () { return 'fake'; }";
const THUNK = "function () { return function (done) { done(null, 'fake'); }; }";
const SHOW = 'log(yield service.show(1));';
const LOADED = "var service = require('./service'), db = require('./db');";
const REWIRED = "var service = require('rewire')('./service');";
const proxied = (stubs: string) => `var service = require('proxyquire')('./service', ${stubs});`;

describe('tests with doubles and loaders, run before and after migrate', () => {
  const project = projects();

  // Each row ends with the generators that have to stay.
  for (const [title, packages, body, stay = []] of [
    [
      'a global Sinon 1',
      'sinon',
      `global.sinon = require('sinon'); ${LOADED} sinon.stub(db, 'find', ${GENERATOR}); ${SHOW}`,
    ],
    [
      "Sinon 1's sandbox",
      'sinon',
      `${LOADED} require('sinon').sandbox.create().stub(db, 'find').returns((${THUNK})()); ${SHOW}`,
    ],
    [
      "Sinon 1's stub of an object",
      'sinon',
      `${LOADED} require('sinon').stub(db); db.find.returns((${THUNK})()); db.count.returns(Promise.resolve(2)); ${SHOW}`,
    ],
    [
      "Sinon 1's mock",
      'sinon',
      `${LOADED} var mock = require('sinon').mock(db); mock.expects('find').once().returns((${THUNK})()); ${SHOW} mock.verify();`,
    ],
    [
      'mm 1 with a generator',
      'mm=mm-1',
      `${LOADED} require('mm')(db, 'find', ${GENERATOR}); ${SHOW}`,
    ],
    [
      'mm 1 with data',
      'mm=mm-1',
      `${LOADED} require('mm').data(db, 'find', 'fake'); ${SHOW}`,
      ['find'],
    ],
    ['mm 2.0 with data', 'mm=mm-2.0', `${LOADED} require('mm').data(db, 'find', 'fake'); ${SHOW}`],
    ['mm 2.5 with a thunk', 'mm=mm-2', `${LOADED} require('mm')(db, 'find', ${THUNK}); ${SHOW}`],
    ['mm 3 with data', 'mm', `${LOADED} require('mm').data(db, 'find', 'fake'); ${SHOW}`],
    ['mm 3 with a generator', 'mm', `${LOADED} require('mm')(db, 'find', ${GENERATOR}); ${SHOW}`],
    [
      'rewire with a generator',
      'rewire',
      `${REWIRED} service.__set__('secret', ${GENERATOR}); ${SHOW}`,
    ],
    ['rewire with a thunk', 'rewire', `${REWIRED} service.__set__({ secret: ${THUNK} }); ${SHOW}`],
    ['rewire with a path', 'rewire', `${REWIRED} service.__set__('db.find', ${THUNK}); ${SHOW}`],
    [
      'rewire with a computed name',
      'rewire',
      `${REWIRED} service.__set__('sec' + 'ret', ${THUNK}); ${SHOW}`,
      ['find', 'count', 'secret'],
    ],
    [
      'rewire with a private generator',
      'rewire',
      `${REWIRED} log(yield* service.__get__('secret')()); ${SHOW}`,
    ],
    [
      'rewire with one that is stepped',
      'rewire',
      `${REWIRED} log(service.__get__('secret')().next().done); ${SHOW}`,
      ['count', 'secret'],
    ],
    [
      'proxyquire with a generator',
      'proxyquire',
      `${proxied(`{ './db': { find: ${GENERATOR} } }`)} ${SHOW}`,
    ],
    [
      'proxyquire with a thunk',
      'proxyquire',
      `${proxied(`{ './db': { find: ${THUNK} } }`)} ${SHOW}`,
    ],
    [
      'proxyquire with stubs that come later',
      'proxyquire',
      `var stubs = {}; stubs['./db'] = { find: ${THUNK} }; ${proxied('stubs')} ${SHOW}`,
    ],
    [
      'proxyquire with a computed path',
      'proxyquire',
      `var service = require('proxyquire').noCallThru().load(__dirname + '/service', { './db': { find: ${THUNK}, count: ${THUNK} } }); ${SHOW}`,
    ],
    [
      'proxyquire with a thunk for a package',
      'proxyquire',
      `${proxied(`{ 'request-promise': { get: ${THUNK} } }`)} ${SHOW} log(yield service.fetch());`,
    ],
    [
      "lodash's partial",
      'lodash',
      `${LOADED} var _ = require('lodash'); var call = function* (on, id) { return yield on.show(id); }; log(yield _.partial(call, service)(1), yield _.bind(service.show, service, 2)());`,
    ],
    ['require-dir', 'require-dir', `${LOADED} log(yield require('require-dir')('./jobs').one());`],
    [
      'require-all',
      'require-all',
      `${LOADED} log(yield require('require-all')(__dirname + '/jobs').one());`,
    ],
    [
      'require-directory',
      'require-directory',
      `${LOADED} log(yield require('require-directory')(module, './jobs').one());`,
    ],
    [
      'requireindex',
      'requireindex',
      `${LOADED} log(yield require('requireindex')(__dirname + '/jobs').one());`,
      ['exports'],
    ],
  ] as [string, string, string, string[]?][]) {
    it(title, () => {
      const app = project({
        'db.js': DB,
        'service.js': SERVICE,
        ...(body.includes('jobs') && { 'jobs/one.js': `module.exports = ${GENERATOR};` }),
        'main.js': lines(
          'var log = console.log;',
          "require('co')(function* () {",
          body,
          "var real = require('./service'); if (!real) log(yield real.fetch(), yield real.show());",
          '}).catch(log);',
        ),
      });
      app.link('node_modules/koa', repository);
      app.link('node_modules/co', path.join(repository, 'node_modules/co'));
      for (const each of ['request-promise', packages]) {
        const [name, alias = name] = each.split('=');
        app.link(`node_modules/${name}`, path.join(__dirname, 'node_modules', alias));
      }
      const before = app.node('main.js').stdout;
      assert.match(before, /fake|real/);
      assert.doesNotMatch(before, /Error/);

      const { leftBefore } = migrateIn(app.root);
      assert.equal(app.node('main.js').stdout, before);
      const left = leftBefore.filter(({ id }) => id.startsWith('generator'));
      assert.deepEqual(
        left.map(({ subject }) => subject),
        stay,
        left.map(({ reason }) => reason).join('\n'),
      );
    });
  }
});
