'use strict';

// The same small app for every contender. The handler checks the count, so a contender that skips
// a middleware gives a wrong answer and stops the benchmark.

const answer = (count, depth) => (count === depth ? { hello: 'world' } : { count });

const STYLES = {
  async: {
    counter: () =>
      async function count(ctx, next) {
        ctx.state.count = (ctx.state.count ?? 0) + 1;
        await next();
      },
    handler: (depth, hold) =>
      async function respond(ctx) {
        if (hold) await hold();
        ctx.body = answer(ctx.state.count ?? 0, depth);
      },
  },
  generator: {
    counter: () =>
      function* count(next) {
        this.state.count = (this.state.count ?? 0) + 1;
        yield next;
      },
    handler: (depth, hold) =>
      function* respond() {
        if (hold) yield hold();
        this.body = answer(this.state.count ?? 0, depth);
      },
  },
};

/** With `hold`, each request waits in the handler for the promise that it returns. */
exports.koa = function koa({ styles, depth, hold }) {
  const style = (index) => STYLES[styles[index % styles.length]];
  const counters = Array.from({ length: depth }, (_, index) => style(index).counter());
  return [...counters, style(depth).handler(depth, hold)];
};

exports.fastify = function fastify(app, { depth }) {
  app.decorateRequest('count', 0);
  for (let index = 0; index < depth; index++) {
    app.addHook('onRequest', async function count(request) {
      request.count += 1;
    });
  }
  app.get('/', async function respond(request) {
    return answer(request.count, depth);
  });
};

exports.hono = function hono(app, { depth }) {
  for (let index = 0; index < depth; index++) {
    app.use(async function count(c, next) {
      c.set('count', (c.get('count') ?? 0) + 1);
      await next();
    });
  }
  app.get('/', async function respond(c) {
    return c.json(answer(c.get('count') ?? 0, depth));
  });
};

/** The least that Koa's contract allows: the async middleware, and headers that `res` can read back. */
exports.chain = function chain({ depth }) {
  const stack = exports.koa({ styles: ['async'], depth });
  const enter = (ctx, index) => stack[index](ctx, () => enter(ctx, index + 1));
  return (req, res) => {
    const ctx = { req, res, state: {}, body: undefined };
    enter(ctx, 0).then(() => {
      const body = JSON.stringify(ctx.body);
      res.setHeader('Content-Type', 'application/json; charset=utf-8');
      res.setHeader('Content-Length', Buffer.byteLength(body));
      res.end(body);
    });
  };
};

/** No middleware at any depth: this is what Node itself costs. */
exports.bare = function bare(req, res) {
  const body = JSON.stringify({ hello: 'world' });
  res.writeHead(200, {
    'Content-Type': 'application/json; charset=utf-8',
    'Content-Length': Buffer.byteLength(body),
  });
  res.end(body);
};
