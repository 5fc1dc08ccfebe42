'use strict';

const refusal = require('./apps/refusal');
const routes = require('./apps/routes');
const { exchangesOf } = require('./apps/table');

const KOAS = ['koexist', 'baseline', 'koa1', 'koa2', 'koa3'];
const HELLO = [{ method: 'GET', path: '/', status: 200, answer: { hello: 'world' } }];

/** `depth` middleware that count, then a handler that answers, taking their `styles` in turn. */
function stack(styles, depth) {
  return { app: { styles, depth }, exchanges: HELLO, turn: 2000 };
}

/** An API of 250 routes, on the router of that style. */
function table(style, stock, floor) {
  return {
    app: { styles: [style], size: 250 },
    exchanges: exchangesOf(250),
    turn: 2000,
    only: ['koexist', 'baseline', stock, 'fastify', 'hono'],
    floors: { [stock]: floor },
    goals: { fastify: 1, hono: 1 },
  };
}

/**
 * `turn` is the number of requests that a contender answers in one round. `floors` and `goals` say
 * how many times as fast as each contender koexist must be, and hopes to be.
 */
const WORKLOADS = {
  one: {
    title: 'one async handler',
    ...stack(['async'], 0),
    floors: { koa3: 1.2 },
    goals: { fastify: 1 },
  },
  async: {
    title: 'ten async middleware',
    ...stack(['async'], 10),
    floors: { koa3: 1.2, koa2: 1.1, chain: 0.97 },
    goals: { fastify: 1 },
  },
  generators: {
    title: 'ten generator middleware',
    ...stack(['generator'], 10),
    floors: { koa1: 1.25, koa3: 2.5 },
    goals: { fastify: 1 },
  },
  mixed: {
    title: 'five of each, alternating',
    ...stack(['generator', 'async'], 10),
    floors: { koa1: 1.25, koa3: 1.9 },
    goals: { fastify: 1 },
  },
  routes: {
    title: 'a Koa 1 app of 50 routes',
    app: { styles: ['generator'], routes: true },
    exchanges: routes.exchanges,
    turn: 1000,
    only: KOAS,
    floors: { koa1: 1.15 },
    goals: {},
  },
  router5: { title: '250 routes on koa-router 5', ...table('generator', 'koa1', 1.7) },
  router15: { title: '250 routes on @koa/router 15', ...table('async', 'koa3', 1.5) },
  mounted: {
    title: '20 routes on koa-router 5 in koa-mount 1',
    app: { styles: ['generator'], size: 20, layout: 'mounted' },
    exchanges: exchangesOf(20),
    turn: 2000,
    only: ['koexist', 'baseline', 'koa1'],
    floors: { koa1: 1.1 },
    goals: {},
  },
  refused: {
    title: 'ctx.throw(401), caught by next().catch(…)',
    app: { styles: ['async'], catcher: 'chain' },
    exchanges: refusal.exchanges,
    turn: 2000,
    only: ['koexist', 'baseline', 'koa2', 'koa3'],
    floors: { koa3: 1.1, koa2: 1 },
    goals: {},
  },
};

module.exports = { WORKLOADS, stack };
