'use strict';

const supertest = require('supertest');

function host(name, path, defaults) {
  const create = (options) => {
    const Koa = require(path);
    const app = new Koa({ ...defaults, ...options });
    return Object.assign(app, { silent: true, keys: ['a key for tests'] });
  };
  return { name, create };
}

exports.koa1 = host('Koa 1', 'koa1');
exports.koa2 = host('Koa 2', 'koa2');
exports.koa3 = host('Koa 3', 'koa3');
exports.koexist = host('koexist', '../../../lib/application.ts');
exports.koexist3 = host('koexist in mode 3', '../../../lib/application.ts', { compat: 3 });

/** Declares one suite a host. A stock Koa among them shows that the expectations are Koa's own. */
exports.describeOn = function describeOn(hosts, title, body) {
  for (const { name, create } of hosts) describe(`${title} on ${name}`, () => body(create));
};

/** An app with the given middleware, or a client of one. Clients keep cookies. */
exports.stack = (app, ...middleware) => middleware.reduce((into, fn) => into.use(fn), app);
exports.client = (app, ...middleware) =>
  supertest.agent(exports.stack(app, ...middleware).callback());

/** The errors that an app emits from now on. */
exports.errorsOf = function errorsOf(app) {
  const errors = [];
  app.on('error', (error) => errors.push(error));
  return errors;
};
