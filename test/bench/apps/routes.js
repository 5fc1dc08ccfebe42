'use strict';

// A REST API as it was written for Koa 1: ten resources of five routes each on koa-router 5, behind
// an error handler and a body parser. Its store calls back through thunks, from nested generators.

const RESOURCES =
  'users orders items carts reviews invoices coupons shipments returns suppliers'.split(' ');

const read = (kind, id) => (done) => process.nextTick(done, null, { kind, id });
const write = (record) => (done) => process.nextTick(done, null, record);

function* find(kind, id) {
  return yield read(kind, Number(id));
}

function* save(kind, id, fields) {
  const record = yield* find(kind, id);
  return yield write({ ...record, name: fields.name });
}

function* handleErrors(next) {
  try {
    yield next;
  } catch (error) {
    this.status = error.status || 500;
    this.body = { error: error.message };
  }
}

function* authenticate(next) {
  this.state.user = yield find('users', this.get('X-User'));
  yield next;
}

function addResource(router, kind) {
  router.get(`/${kind}`, function* list() {
    this.body = yield [find(kind, this.query.from), find(kind, this.query.to)];
  });
  router.get(`/${kind}/:id`, function* show() {
    this.body = yield find(kind, this.params.id);
  });
  router.post(`/${kind}`, authenticate, function* create() {
    this.status = 201;
    this.body = yield save(kind, 9, this.request.body);
  });
  router.put(`/${kind}/:id`, authenticate, function* update() {
    this.body = yield save(kind, this.params.id, this.request.body);
  });
  router.delete(`/${kind}/:id`, authenticate, function* remove() {
    const { id } = yield find(kind, this.params.id);
    this.body = { removed: id, by: this.state.user.id };
  });
}

exports.koa = function koa() {
  const router = require('koa-router')();
  for (const kind of RESOURCES) addResource(router, kind);
  return [handleErrors, require('koa-bodyparser')(), router.routes()];
};

/** One request for each route, with the answer that it must get. */
exports.exchanges = RESOURCES.flatMap((kind) => {
  const record = (id, fields) => ({ kind, id, ...fields });
  const body = { name: 'new' };
  const headers = { 'X-User': 3 };
  return [
    { method: 'GET', path: `/${kind}?from=1&to=2`, answer: [record(1), record(2)] },
    { method: 'GET', path: `/${kind}/7`, answer: record(7) },
    { method: 'POST', path: `/${kind}`, headers, body, status: 201, answer: record(9, body) },
    { method: 'PUT', path: `/${kind}/7`, headers, body, answer: record(7, body) },
    { method: 'DELETE', path: `/${kind}/7`, headers, answer: { removed: 7, by: 3 } },
  ].map((exchange) => ({ status: 200, ...exchange }));
});
