import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { projects, repository } from '../project';

const SHOP = path.join(repository, 'docs/examples/shop');

/** Prints the shop's answers to a visit. */
const VISIT = `
const request = require(${JSON.stringify(require.resolve('supertest'))});
const app = require('./app');
app.silent = true;
const get = (url) => request(app.callback()).get(url).set('Host', 'shop.test');
const order = (form) => request(app.callback()).post('/things/10003').type('form').send(form);
const visits = [
  () => get('/'),
  () => get('/things/10001'),
  () => get('/things/99999'),
  () => get('/things/42'),
  () => get('/not-found'),
  () => get('/request/a/b?size=2'),
  () => order({ customer: 'Ada', quantity: 2 }),
  () => order({ customer: 'Ada', quantity: 2 }),
  () => order({ quantity: 1 }),
  () => get('/orders/1'),
  () => request(app.callback()).put('/things/10001'),
];
(async () => {
  const answers = [];
  for (const visit of visits) {
    const { status, headers, text } = await visit();
    // Only Koa 1 puts a link on the page of a redirect.
    const page = headers.location ? text.replace(/<[^>]+>/g, '') : text;
    answers.push([status, headers['content-type'], headers.location, headers.allow, page]);
  }
  console.log(JSON.stringify(answers));
})();`;

describe('the whole path, on a copy of the shop', () => {
  const project = projects();

  it('gives the same responses on Koa 1, on koexist, after migrate, and on stock Koa 3.3', function () {
    this.timeout(120_000);
    const shop = project();
    fs.cpSync(SHOP, shop.root, {
      recursive: true,
      filter: (file) => path.basename(file) !== 'node_modules',
    });
    for (const name of ['koa-body', 'koa-pug', 'koa-router', 'sinon']) {
      shop.link(`node_modules/${name}`, path.join(SHOP, 'node_modules', name));
    }
    // Koa 1 cannot run the shop's async part.
    const modern = shop.read('modern.js');
    shop.write({ 'modern.js': 'module.exports = () => {};' });

    const install = (name: string, folder: string) => {
      fs.rmSync(shop.path(`node_modules/${name}`), { force: true });
      shop.link(`node_modules/${name}`, path.join(repository, folder));
    };
    const node = (...args: string[]) =>
      execFileSync(process.execPath, args, { cwd: shop.root, encoding: 'utf8', stdio: 'pipe' });
    const visit = () => JSON.parse(node('-e', VISIT));

    install('koa', 'node_modules/koa1');
    const onKoa1 = visit();
    assert.deepEqual(
      onKoa1.map(([status]) => status),
      [200, 200, 302, 302, 404, 200, 303, 409, 422, 200, 405],
    );

    install('koa', '.');
    shop.write({ 'modern.js': modern });
    assert.deepEqual(visit(), onKoa1, 'on koexist');

    const { stdout } = shop.run(['migrate', '--write']);
    assert.deepEqual(visit(), onKoa1, 'after migrate');
    assert.match(stdout, /The app's own code is done/);
    assert.match(
      stdout,
      /Replace koa-body 1.7.0 with koa-body@8, or wrap its middleware in koa-convert/,
    );
    assert.match(stdout, /Wrap the router at router.js:\d+ in mixed\(\) from koexist\/compat/);
    assert.match(stdout, /npm install koa@3 koexist@file:/);
    assert.match(
      stdout,
      /migrate --write again, to import koa\/compat and koa\/testing from koexist/,
    );

    // The steps that it lists.
    const mixed = "require('koexist/compat').mixed(new Router())";
    shop.write({ 'router.js': shop.read('router.js').replace('new Router()', mixed) });
    for (const { id, path } of shop.check().findings) {
      if (id !== 'koexistImport' || /\.js$/.test(path)) continue;
      shop.write({ [path]: shop.read(path).replace('koa/mocha', 'koexist/mocha') });
    }
    install('koa', 'node_modules/koa3');
    install('koexist', '.');
    assert.equal(shop.run(['migrate', '--write']).status, 0);

    assert.equal(node('-p', "require('koa/package.json').version").trim(), '3.3.0');
    assert.deepEqual(visit(), onKoa1, 'on stock Koa 3');
    assert.match(node(require.resolve('mocha10/bin/mocha.js')), /\d+ passing/);
    assert.deepEqual([...new Set(shop.check().findings.map(({ id }) => id))], ['legacyDependency']);
  });
});
