'use strict';

// For each package: the arguments that its methods accept, by `method` or `kind.method`, or else
// `any`; and `kinds`, a way to get each kind that only a promise gives.

const { once } = require('node:events');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Readable } = require('node:stream');

const host = '127.0.0.1';
const noop = () => {};
const each = (names, args) => Object.fromEntries(names.split(' ').map((name) => [name, args]));
const majorOf = (request) => parseInt(require(`${request.split('/')[0]}/package.json`).version);
let count = 0;

function scratchFile(text, name = 'file.js') {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'koexist-libraries-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
}

const requests = ({ url }) => ({
  any: [url],
  args: {
    ...each('set auth field', ['a', 'b']),
    ...each('use ok', [noop]),
    ...each('timeout redirects retry expect', [200]),
    ...each('agent end promise toPromise', []),
    ...each('defaults create', [{}]),
    attach: ['a', __filename],
    on: ['response', noop],
    all: [[]],
  },
});
const tests = (given) => ({
  ...requests(given),
  args: {
    ...requests(given).args,
    ...each('() agent', [given.url]),
    ...each('del delete get head options patch post put', ['/']),
  },
});

const promises = () => ({
  any: [[], noop],
  args: {
    ...each('() new try attempt fromNode fromCallback method promisify denodeify', [noop]),
    ...each('fcall fbind nbind nfbind nfcall', [noop]),
    ...each('ninvoke npost nsend', [{ a: noop }, 'a']),
    ...each('delay timeout some', [1, 1]),
    nfapply: [noop, []],
  },
});

module.exports = {
  mongoose({ library, port }) {
    const schema = () => new library.Schema({ a: Number });
    const Model = library.model('Sample', schema());
    return {
      kinds: {
        model: () => Model,
        query: () => Model.find().where('b'),
        queryOfOne: () => Model.findOne().where('b'),
      },
      anyProperty: 'Sample',
      any: () => [{ a: 1 }],
      args: {
        ...each(
          'createConnection exec save validate execPopulate close disconnect dropDatabase lean estimatedDocumentCount document.remove',
          [],
        ),
        ...each('distinct where select sort populate hint comment regex unwind exists', ['a']),
        ...each('limit skip size maxTimeMS gt gte lt lte ne equals', [1]),
        ...each('and or nor in nin all', [[]]),
        ...each('update updateOne updateMany replaceOne findOneAndUpdate', [{}, { a: 1 }]),
        ...each('query.all queryOfOne.all slice', ['a', [1]]),
        ...each('gt gte lt lte ne size regex in nin', ['a', 1]),
        ...each('aggregate', [[{ $match: {} }]]),
        elemMatch: ['c', { b: 1 }],
        ...each('query.exists queryOfOne.exists', ['d']),
        ...each('Schema.() Schema.new', () => [{ a: Number }]),
        hint: [{ a: 1 }],
        read: ['primary'],
        append: [{ $match: {} }],
        session: [null],
        connect: [`mongodb://${host}:${port}/sample`],
        model: () => [`Model${count++}`, schema()],
        'model.populate': [[], 'a'],
        'model.exists': [{}],
        bulkWrite: [[]],
      },
    };
  },

  sequelize({ library, request, port }) {
    const options = {
      dialect: 'postgres',
      host,
      port,
      logging: false,
      dialectModulePath: require.resolve('pg-6.4'),
    };
    const sequelize = new library('db', 'user', 'secret', options);
    const columns = () => ({ a: library.INTEGER });
    const Model = sequelize.define('Sample', columns(), { paranoid: true });
    const where = () => ({ where: { a: 1 } });
    const transaction = () => {
      const made =
        majorOf(request) < 3
          ? new (require(`${request}/lib/transaction`))(sequelize)
          : new library.Transaction(sequelize);
      return Object.assign(made, { connection: {} });
    };
    return {
      kinds: {
        sequelize: () => sequelize,
        model: () => Model,
        transaction,
        instance: () => Model.build({ id: 1, a: 1 }, { isNewRecord: false }),
      },
      anyProperty: 'Sample',
      args: {
        new: ['db', 'user', 'secret', options],
        'model.new': [{}],
        define: () => [`Model${count++}`, columns()],
        model: ['Sample'],
        import: [scratchFile('module.exports = (db) => db.define("Imported", {});')],
        query: ['select 1'],
        ...each('findOrCreate model.destroy model.restore', () => [where()]),
        ...each('create upsert update updateAttributes', () => [{ a: 2 }]),
        ...each('max min sum increment decrement schema', ['a']),
        ...each('findById findByPk', [1]),
        createTable: () => ['t', columns()],
        bulkDelete: () => ['t', { a: 1 }, {}],
        ...each('addColumn changeColumn', ['t', 'a', { type: library.INTEGER }]),
        ...each('removeColumn removeIndex renameTable', ['t', 'a']),
        ...each('describeTable dropTable', ['t']),
        renameColumn: ['t', 'a', 'b'],
        addIndex: ['t', ['a']],
        bulkInsert: () => ['t', [{ a: 1 }], {}],
        'model.update': () => [{ a: 2 }, where()],
        aggregate: ['a', 'max', {}],
        bulkCreate: [[]],
        scope: [null],
      },
    };
  },

  knex: ({ port }) => ({
    any: ['a', 'b'],
    args: {
      ...each('exports.() new', () => [{ client: 'pg', connection: { host, port } }]),
      ...each(
        'destroy currentVersion latest rollback run first del delete truncate clone forUpdate ignore',
        [],
      ),
      transacting: () => [{ client: { driver: {}, logger: console } }],
      ...each('() select from into table count min max sum avg raw', ['a']),
      ...each('whereIn whereNotIn orWhereIn whereBetween whereNotBetween', ['a', [1, 2]]),
      ...each('whereExists whereNotExists union unionAll transaction modify', [noop]),
      ...each('insert update merge', [{ a: 1 }]),
      ...each('limit offset', [1]),
      ...each('createTable schema.table', ['a', noop]),
    },
  }),

  mongodb({ library, request, port }) {
    const url = `mongodb://${host}:${port}/sample`;
    const major = majorOf(request);
    const client = () =>
      new library.MongoClient(url, major === 3 ? { useUnifiedTopology: true } : {});
    const db = () =>
      major < 4
        ? new library.Db('sample', new library.Server(host, port), { promiseLibrary: Promise })
        : client().db();
    const connected = () =>
      Object.assign(client(), major === 3 && { topology: new library.Server(host, port) });
    return {
      kinds: { db, client: connected },
      any: () => [{ a: 1 }],
      args: {
        ...each('new MongoClient.connect', [url]),
        ...each(
          'client.connect close next toArray drop indexes collections dropDatabase stats',
          [],
        ),
        ...each('db collection createCollection dropCollection distinct dropIndex', ['a']),
        ...each('findOneAndUpdate updateOne updateMany update', [{}, { $set: { a: 1 } }]),
        ...each('findOneAndReplace replaceOne', [{}, { a: 1 }]),
        ...each('batchSize limit skip', [1]),
        aggregate: [[]],
        insertMany: [[{ a: 1 }]],
        bulkWrite: [[{ insertOne: { document: {} } }]],
        findAndModify: [{}, [], { a: 1 }],
      },
    };
  },

  // `prisma generate` needs a download, so this does what the code that it writes would.
  '@prisma/client'({ request }) {
    const { getPrismaClient } = require(`${request}/runtime/library`);
    const PrismaClient = getPrismaClient({
      runtimeDataModel: { models: { User: { fields: [] } }, enums: {}, types: {} },
      generator: { config: { engineType: 'library' }, previewFeatures: [], binaryTargets: [] },
      relativeEnvPaths: {},
      dirname: path.dirname(scratchFile('', 'schema.prisma')),
      relativePath: '.',
      inlineSchema: '',
      inlineDatasources: {},
      datasourceNames: ['db'],
      activeProvider: 'postgresql',
      previewFeatures: [],
    });
    const template = [Object.assign(['select 1'], { raw: ['select 1'] })];
    return {
      kinds: { exports: () => ({ PrismaClient }) },
      anyProperty: 'user',
      any: [{}],
      args: {
        new: [],
        $transaction: [[]],
        ...each('$queryRaw $executeRaw', template),
        ...each('$queryRawUnsafe $executeRawUnsafe', ['select 1']),
      },
    };
  },

  pg: ({ port }) => ({ args: { new: [{ host, port }], query: ['select 1'] } }),
  'co-pg': ({ port }) => ({
    args: {
      '()': [require('pg-5')],
      ...each('new pg.connectPromise pg.connectAsync', [{ host, port }]),
      ...each('queryPromise queryAsync', ['select 1']),
    },
  }),

  async mysql2({ request }) {
    const server = require('mysql2').createServer((connection) => {
      connection.on('error', noop).serverHandshake({
        protocolVersion: 10,
        serverVersion: '8',
        connectionId: 1,
        statusFlags: 2,
        characterSet: 8,
        capabilityFlags: 0xfff7df,
        authCallback: (_, done) => done(null),
      });
    });
    await once(server.listen(0, host)._server, 'listening');
    const options = () => [{ host, port: server._server.address().port, user: 'a' }];
    const connection = await require(`${request.split('/')[0]}/promise`).createConnection(
      ...options(),
    );
    return {
      kinds: { connection: () => connection },
      args: {
        ...each('createConnection createPool', options),
        ...each('query execute prepare', ['select 1']),
        changeUser: [{}],
      },
    };
  },

  redis: ({ port }) => ({
    any: ['a', '1', '1', '1'],
    args: {
      createClient: [{ host, port, socket: { host, port } }],
      ...each('connect quit multi duplicate exec', []),
      expireAt: ['a', 1],
      ...each('zAdd', ['a', { score: 1, value: 'a' }]),
      ...each('sendCommand mSet mGet', [['a', 'b']]),
    },
  }),
  ioredis: ({ port }) => ({
    any: ['a', '1'],
    args: {
      ...each('new createClient', [port, host]),
      ...each('connect quit multi pipeline duplicate exec', []),
    },
  }),

  bluebird: promises,
  q: promises,
  'es6-promisify': () => ({ any: [noop] }),

  'request-promise': requests,
  'request-promise-native': requests,
  superagent: (given) => ({
    ...requests(given),
    args: { ...requests(given).args, '()': ['GET', given.url] },
  }),
  'superagent-promise': (given) => ({
    ...requests(given),
    args: {
      ...requests(given).args,
      'exports.()': [require('superagent-2'), Promise],
      '()': ['GET', given.url],
    },
  }),
  supertest: tests,
  'supertest-as-promised': tests,
  axios: requests,
  urllib: requests,
  async 'node-fetch'({ library, url }) {
    const response = await library(url);
    return { any: [url], kinds: { response: () => response } };
  },

  'co-body': () => ({
    any: () => [
      { req: Object.assign(Readable.from([]), { headers: { 'content-type': 'text/plain' } }) },
    ],
  }),
  // With no arguments each of them fails, but still by way of its promise.
  mz: () => ({}),
};
