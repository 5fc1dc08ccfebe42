'use strict';

// Each contender is loaded only inside its own `serve`, so that no process holds two of them.

const http = require('node:http');
const path = require('node:path');
const refusal = require('./apps/refusal');
const routes = require('./apps/routes');
const stack = require('./apps/stack');
const table = require('./apps/table');
const { dependencies } = require('./package.json');

const version = (name) => dependencies[name].replace('npm:koa@', '');

function appOf(options) {
  if (options.catcher) return refusal;
  return options.size ? table : options.routes ? routes : stack;
}

// Both directions hand back as it is a middleware that needs no converting.
const CONVERTERS = {
  generator: (middleware) => require('koa-convert')(middleware),
  async: (middleware) => require('koa-convert').back(middleware),
};

/** `foreignStyle` is the style of middleware that this Koa runs only through koa-convert. */
function koa(title, entry, foreignStyle) {
  const adapt = CONVERTERS[foreignStyle] ?? ((middleware) => middleware);
  return {
    title,
    entry,
    foreignStyle,
    serve(options) {
      if (options.isUnindexed) process.env.KOEXIST_ROUTE_INDEX = 'off';
      const Koa = require(entry);
      const app = new Koa();
      for (const middleware of appOf(options).koa(options)) {
        app.use(adapt(middleware));
      }
      return http.createServer(app.callback());
    },
  };
}

const CONTENDERS = {
  koexist: koa('koexist', path.join(__dirname, '../../lib/application.js')),
  koa1: koa(`Koa ${version('koa1')}`, 'koa1', 'async'),
  koa2: koa(`Koa ${version('koa2')}`, 'koa2', 'generator'),
  koa3: koa(`Koa ${version('koa3')}`, 'koa3', 'generator'),
  fastify: {
    title: `Fastify ${version('fastify')}`,
    async serve(options) {
      const app = require('fastify')();
      appOf(options).fastify(app, options);
      await app.ready();
      return app.server;
    },
  },
  hono: {
    title: `Hono ${version('hono')}`,
    serve(options) {
      const { Hono } = require('hono');
      const app = new Hono();
      appOf(options).hono(app, options);
      return require('@hono/node-server').createAdaptorServer({ fetch: app.fetch });
    },
  },
  chain: { title: 'chained by hand', serve: (options) => http.createServer(stack.chain(options)) },
  http: { title: 'node:http', serve: () => http.createServer(stack.bare) },
};

if (process.env.BENCH_BASELINE) {
  CONTENDERS.baseline = koa('baseline', path.resolve(process.env.BENCH_BASELINE));
}

/** The contender's title, which names koa-convert if the workload needs it. */
function titleOn(name, { app }) {
  const { title, foreignStyle } = CONTENDERS[name];
  return app.styles.includes(foreignStyle) ? `${title} with koa-convert` : title;
}

module.exports = { CONTENDERS, titleOn };
