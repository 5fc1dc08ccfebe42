'use strict';

const assert = require('node:assert/strict');
const { upgraded } = require('./support/app');
const { appWith, assertUpgrades } = require('./support/routing');

const on = (version, code) =>
  appWith({ 'koa-route': version }, `const route = require('koa-route');\n${code}`);
const ONE = `function* (a) { this.body = { a }; }`;

describe('the recipe for koa-route', () => {
  for (const version of ['1.1.4', '2.4.2']) {
    it(`gives the handlers of ${version} the context before their captures`, async () => {
      const code = `
        app.use(route.all('/a/:a', function* (a, then) { this.set('X-A', a); yield then; }));
        app.use(route.get('/a/:a/:b?', function* (a, b) { this.body = { a, b }; }));
        app.use(route.del('/b/', answer('b')));
        app.use(route.get('/c/*', ${ONE}));`;
      const requests = ['/a/1', '/a/x%20+y/2', '/a/%E0', 'DELETE /b', '/b', '/c/', '/c/1/2', '/c'];
      const { manifest } = await assertUpgrades(on(version, code), requests);
      assert.equal(manifest.dependencies['koa-route'], '^4.0.1');
    });
  }

  it('leaves the parameters of a handler that the app also calls', async () => {
    const code = `
      function* show(id) { this.body = 'post ' + id; }
      function* pass(next) { this.append('X-Ran', 'pass'); yield next; }
      app.use(pass);
      app.use(route.get('/latest', pass));
      app.use(route.get('/posts/:id', show));
      app.use(route.get('/latest', function* () { yield show.call(this, 7); }));
      app.use(route.get('/plain/:id', function (id) { return show.call(this, id); }));`;
    await assertUpgrades(on('2.4.2', code), ['/posts/1', '/latest', '/plain/2'], { unsafe: true });
  });

  it('takes version 3 for a computed path', async () => {
    const code = `for (const path of ['/a/*']) app.use(route.get(path, ${ONE}));`;
    const { manifest, differences } = await assertUpgrades(on('2.4.2', code), ['/a/1']);
    assert.equal(manifest.dependencies['koa-route'], '^3.2.0');
    assert.match(differences[0], /goes to 3/);
  });

  it('finds a route whose verb is computed', async () => {
    const code = `for (const verb of 'get put'.split(' ')) app.use(route[verb]('/a/*', ${ONE}));`;
    await assertUpgrades(on('2.4.2', code), ['/a/1', 'PUT /a/2']);
  });

  it('refuses an app whose routes cannot all be found', () => {
    const { refusals } = upgraded(on('2.4.2', `plugins.load(app, route);`));
    assert.match(refusals[0], /routes cannot all be found/);
  });

  it('refuses a handler of captures that it cannot find', () => {
    const code = `const posts = new Proxy({ *show(id) { this.body = id; } }, {});
      app.use(route.get('/:id', posts.show));`;
    const { refusals } = upgraded(on('2.4.2', code), { unsafe: true });
    assert.match(refusals[0], /handler of this route cannot be found/);
  });

  it('refuses a path that version 1 took for a regular expression', () => {
    const { refusals } = upgraded(on('1.1.4', `app.use(route.get('/colou?r', answer('a')));`));
    assert.match(refusals[0], /colou\?r.*regular expression/);
  });
});
