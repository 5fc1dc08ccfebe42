'use strict';

// An API of `size` routes, five to a resource, whose handlers only answer. They are on one router,
// on one inside a mount, or split among 20 routers.

const PREFIX = '/api/v1';
const ROUTERS = 20;
const MOST_ASKED = 50;
const ACTIONS = [
  ['get', '', 'list'],
  ['get', '/:id', 'show'],
  ['post', '', 'create'],
  ['put', '/:id', 'update'],
  ['delete', '/:id', 'remove'],
];

const kindsOf = (size) =>
  Array.from({ length: size / ACTIONS.length }, (_, number) => `kind${number}s`);
const routesOf = (kinds) =>
  kinds.flatMap((kind) =>
    ACTIONS.map(([method, end, action]) => ({
      method,
      path: `/${kind}${end}`,
      answer: (id) => ({ kind, action, id }),
    })),
  );

const ERAS = {
  generator: {
    packages: ['koa-router', 'koa-mount1'],
    handler: (answer) =>
      function* respond() {
        this.body = answer(this.params.id);
      },
  },
  async: {
    packages: ['@koa/router', 'koa-mount'],
    handler: (answer) =>
      async function respond(ctx) {
        ctx.body = answer(ctx.params.id);
      },
  },
};

exports.koa = function koa({ styles: [style], size, layout }) {
  const { packages, handler } = ERAS[style];
  const [Router, mount] = packages.map((name) => require(name));
  const kinds = kindsOf(size);
  const count = layout === 'split' ? Math.min(ROUTERS, kinds.length) : 1;
  return Array.from({ length: count }, (_, number) => {
    const router = new Router(layout === 'mounted' ? {} : { prefix: PREFIX });
    const own = kinds.filter((_kind, at) => Math.floor((at * count) / kinds.length) === number);
    for (const { method, path, answer } of routesOf(own)) router[method](path, handler(answer));
    return layout === 'mounted' ? mount(PREFIX, router.routes()) : router.routes();
  });
};

exports.fastify = function fastify(app, { size }) {
  for (const { method, path, answer } of routesOf(kindsOf(size))) {
    app[method](PREFIX + path, async (request) => answer(request.params.id));
  }
};

exports.hono = function hono(app, { size }) {
  for (const { method, path, answer } of routesOf(kindsOf(size))) {
    app[method](PREFIX + path, async (c) => c.json(answer(c.req.param('id'))));
  }
};

/** One request for each route of some resources, which are spread evenly over the table. */
exports.exchangesOf = function exchangesOf(size) {
  const kinds = kindsOf(size);
  const stride = Math.ceil(kinds.length / MOST_ASKED);
  const asked = kinds.filter((_kind, at) => at % stride === 0);
  return routesOf(asked).map(({ method, path, answer }) => ({
    method: method.toUpperCase(),
    path: PREFIX + path.replace(':id', '7'),
    status: 200,
    answer: answer(path.endsWith(':id') ? '7' : undefined),
  }));
};
