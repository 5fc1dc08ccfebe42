'use strict';

const assert = require('node:assert/strict');
const compose4 = require('koa-compose');
const mount4 = require('koa-mount');

const { legacy } = require('../../compat');
const { client, errorsOf, koexist } = require('./support/hosts');
const { describeRouters } = require('./support/routers');

function* hello() {
  this.body = 'hello';
}

const serve = (middleware) => client(koexist.create(), middleware).get('/');

/** Two requests fail, each with the error that says what to wrap. */
async function assertDropped(middleware, name = /./) {
  const app = koexist.create();
  const errors = errorsOf(app);
  const api = client(app, middleware);
  await api.get('/').expect(500);
  await api.get('/').expect(500);
  assert.deepEqual(
    errors.map((error) => error.code),
    Array(2).fill('KOEXIST_DROPPED_GENERATOR'),
  );
  assert.match(errors[0].message, /legacy\(fn\)/);
  assert.match(errors[0].message, name);
}

describe('a generator that comes back unstarted', () => {
  it('fails the request from inside koa-compose 4, until it is wrapped', async () => {
    await assertDropped(compose4([hello]));
    await serve(compose4([legacy(hello)])).expect(200, 'hello');
  });

  it('fails it from behind middleware that returns next()', () =>
    assertDropped(compose4([(ctx, next) => next(), hello])));

  it('fails it from koa-mount 4 at the root', () => assertDropped(mount4([hello])));

  it("fails it from the app's own dispatcher, which is named", async () => {
    await assertDropped(async function byHost(ctx, next) {
      return hello(ctx, next);
    }, /"byHost"/);
    await assertDropped(function byPath(ctx, next) {
      return hello(ctx, next);
    }, /"byPath"/);
  });

  describeRouters((createRouter) => {
    it('fails it from koa-compose 4 in a route', () =>
      assertDropped(
        createRouter()
          .get('/', compose4([hello]))
          .routes(),
      ));
  });

  describeRouters(
    (createRouter) => {
      it('fails it from an async wrapper in a route', () => {
        async function traced(...args) {
          return hello.apply(this, args);
        }
        return assertDropped(createRouter().get('/', traced).routes(), /"traced"/);
      });
    },
    ['koa-router 7', '@koa/router'],
  );

  describeRouters(
    (createRouter) => {
      it('fails it from a not-found handler, until that is wrapped', async () => {
        await assertDropped(createRouter().on('not-found', hello).routes());
        await serve(createRouter().on('not-found', legacy(hello)).routes()).expect(200, 'hello');
      });
    },
    ['@koa/router'],
  );
});
