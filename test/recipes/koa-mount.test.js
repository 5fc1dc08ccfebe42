'use strict';

const assert = require('node:assert/strict');
const { appWith, assertUpgrades } = require('./support/routing');

describe('the recipe for koa-mount', () => {
  it('keeps the paths that apps, middleware and routers are given', async () => {
    const code = `
      const mount = require('koa-mount');
      const router = require('koa-router')();
      const blog = koa();
      router.get('/:id', function* () { this.body = [this.mountPath, this.params.id]; });
      blog.use(function* (next) { this.set('X-Path', this.path); yield next; });
      app.use(mount('/admin', function* () { this.throw(401); }));
      app.use(mount('/blog', blog));
      app.use(mount('/users', router.routes()));
      app.use(function* () { this.body = this.path; });`;
    const app = appWith({ 'koa-mount': '1.3.1', 'koa-router': '5.4.2' }, code);
    const requests = ['/admin/a', '/administer', '/blog', '/blog/a?b', '/users/1', '/users'];
    const { manifest } = await assertUpgrades(app, requests, { only: ['koa-mount'] });
    assert.equal(manifest.dependencies['koa-mount'], '^4.2.0');
  });
});
