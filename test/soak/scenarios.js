'use strict';

const { readFileSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { runInNewContext } = require('node:vm');
const { answers, isCut, leaves, pipelines } = require('./clients');
const streams = require('./streams');

const FILE = readFileSync(require.resolve('./streams'), 'utf8');
const chunks = (count) => String(streams.CHUNK).repeat(count);
const FOREIGN_ERROR = runInNewContext('() => new Error("from another realm")');

/** How many requests of one connection fail together. */
const BURST = 50;

const relay = (next) => next();
const body = (make) => (ctx) => void (ctx.body = make());
const throws = (make) => async () => Promise.reject(make());

/** As koa-compress does it: `pipe` passes on no error, so the source's failure is ours to catch. */
const gzipped = (make) => (ctx) => {
  const source = (ctx.body = make());
  ctx.set('Content-Encoding', 'gzip');
  ctx.body = source.pipe(streams.gzip());
};

function clientLeft({ req: { socket } }) {
  return socket.destroyed || new Promise((resolve) => socket.once('close', resolve));
}

/** The client must get an error response, and the app one error. */
const fails = (handler, status = 500) => ({ handler, client: answers({ status }), errors: 1 });
const breaks = (handler) => ({ handler, client: isCut(), errors: 1 });

/**
 * Each scenario is a route of the server (`handler`) and what its `client` does and expects.
 * `errors` is how many the app must emit for each request, and `weight` how often it comes up.
 */
module.exports = {
  json: {
    weight: 12,
    handler: async (ctx) => void (ctx.body = { hello: 'world' }),
    client: answers({ text: '{"hello":"world"}' }),
  },
  generator: {
    weight: 12,
    *handler() {
      const nested = function* () {
        return yield (done) => setImmediate(done, null, 'thunk');
      };
      this.body = (yield [nested(), Promise.resolve('promise')]).join();
    },
    client: answers({ text: 'thunk,promise' }),
  },
  upload: {
    weight: 2,
    async handler(ctx) {
      let length = 0;
      for await (const chunk of ctx.req) length += chunk.length;
      ctx.body = String(length);
    },
    client: answers({ method: 'POST', send: chunks(1), text: String(streams.CHUNK.length) }),
  },
  'not-found': { handler: (ctx, next) => next(), client: answers({ status: 404 }) },
  pipelined: {
    handler: async (ctx) => void (ctx.body = await sleep(ctx.query.n % 2, `<${ctx.query.n}>`)),
    client: pipelines((n) => `<${n}>`),
  },
  'pipelined-files': { handler: body(streams.file), client: pipelines(() => 'countOpen') },

  file: { weight: 2, handler: body(streams.file), client: answers({ text: FILE }) },
  'node-stream': { handler: body(() => streams.node(3)), client: answers({ text: chunks(3) }) },
  'web-stream': { handler: body(() => streams.web(3)), client: answers({ text: chunks(3) }) },
  response: {
    handler: body(() => new Response(streams.web(1), { status: 201 })),
    client: answers({ status: 201, text: chunks(1) }),
  },
  gzip: { handler: gzipped(streams.file), client: answers({ text: FILE }) },
  'head-file': { handler: body(streams.file), client: answers({ method: 'HEAD', text: '' }) },
  'head-web-stream': {
    handler: body(() => streams.web(3)),
    client: answers({ method: 'HEAD', text: '' }),
  },
  'not-modified': {
    handler: (ctx) => void Object.assign(ctx, { body: streams.file(), status: 304 }),
    client: answers({ status: 304, text: '' }),
  },
  replaced: {
    handler(ctx) {
      for (const value of [streams.file(), streams.web(3), 'replaced']) ctx.body = value;
    },
    client: answers({ text: 'replaced' }),
  },

  'throw-400': fails((ctx) => ctx.throw(400), 400),
  'throw-in-generator': fails(function* () {
    yield (done) => setImmediate(done, new Error('failed'));
  }),
  'throw-undefined': fails(throws(() => undefined)),
  'throw-bigint': fails(throws(() => 1n)),
  'throw-frozen': fails(throws(() => Object.freeze(new Error('frozen')))),
  'throw-foreign': fails(throws(FOREIGN_ERROR)),
  'throw-bad-headers': fails((ctx) => ctx.throw(500, { headers: { 'no good': '\n' } })),
  'throw-over-file': fails((ctx) => {
    ctx.body = streams.file();
    throw new Error('failed');
  }),
  'throw-after-headers': breaks((ctx) => {
    ctx.status = 200;
    ctx.res.write('partial');
    throw new Error('failed');
  }),
  unserialisable: fails(body(() => ({ id: 1n }))),
  'forgotten-await': {
    async handler(ctx, next) {
      ctx.state.failsLater = true;
      ctx.body = 'early';
      next();
    },
    client: answers({ text: 'early' }),
    errors: 1,
  },

  'burst-caught': {
    handler(ctx, next) {
      ctx.state.failsInBurst = true;
      return relay(next).catch(() => void (ctx.body = `<${ctx.query.n}>`));
    },
    client: pipelines((n) => `<${n}>`, BURST),
  },
  'burst-forgotten': {
    handler(ctx, next) {
      ctx.state.failsInBurst = true;
      ctx.body = `<${ctx.query.n}>`;
      Promise.resolve().then(next);
    },
    client: pipelines((n) => `<${n}>`, BURST),
    errors: 1,
  },

  'missing-file': fails(
    body(() => streams.file(`${__filename}.missing`)),
    (mode) => (mode === 3 ? 500 : 404),
  ),
  'node-fails-first': fails(body(() => streams.node(0, 'fail'))),
  'web-fails-first': fails(body(() => streams.web(0, 'fail'))),
  'fails-behind-gzip': fails(gzipped(() => streams.node(0, 'fail'))),
  'fails-while-waiting': fails(async (ctx) => {
    ctx.body = streams.node(1);
    ctx.body.destroy(new Error('failed'));
    await sleep(1);
  }),
  'object-mode': fails(body(streams.objects)),
  'node-fails-later': breaks(body(() => streams.node(2, 'fail'))),
  'web-fails-later': breaks(body(() => streams.web(2, 'fail'))),
  'closes-early': breaks(body(() => streams.node(2, 'close'))),

  'leaves-mid-headers': { handler: body(() => 'unreached'), client: leaves('mid-headers') },
  'leaves-mid-upload': {
    handler: async (ctx) => void (ctx.body = await ctx.req.toArray().catch(() => 'left')),
    client: leaves('mid-upload'),
  },
  'leaves-at-once': { handler: body(streams.file), client: leaves('at-once') },
  'leaves-before-body': {
    async handler(ctx) {
      await clientLeft(ctx);
      ctx.body = streams.file();
    },
    client: leaves('at-once'),
  },
  'leaves-before-throw': {
    async handler(ctx) {
      await clientLeft(ctx);
      throw new Error('failed');
    },
    client: leaves('at-once'),
    errors: 1,
  },
  'leaves-node-stream': { handler: body(() => streams.node(Infinity)), client: leaves('mid-body') },
  'leaves-web-stream': { handler: body(() => streams.web(Infinity)), client: leaves('mid-body') },
  'leaves-gzip': { handler: gzipped(() => streams.node(Infinity)), client: leaves('mid-body') },
  'leaves-pipeline': {
    // The endless first response keeps the files queued behind it, without a socket.
    handler: (ctx) =>
      void (ctx.body = ctx.query.n === '0' ? streams.node(Infinity) : streams.file()),
    client: leaves('mid-pipeline'),
  },
};
