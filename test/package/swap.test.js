'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { INSTALL_TIMEOUT, Project, ROOT, SOURCES } = require('./support/projects');

const SHOP = path.join(ROOT, 'docs/examples/shop');

const VISIT = {
  'GET /': 200,
  'HEAD /': 200,
  'GET /things/10001': 200,
  'GET /things/42': 302,
  'GET /not-found': 404,
  'GET /request/a/b?size=2&size=3': 200,
  'POST /things/10002 customer=%3CAda%3E&quantity=3': 303,
  'GET /orders/1': 200,
  'POST /things/10002 customer=Ada&quantity=99': 409,
  'POST /things/10002 quantity=x': 422,
  'PUT /things/10002': 405,
  'OPTIONS /things/10002': 204,
};

/** The example shop as it was before koexist: on Koa 1, with no async code. */
async function shopOnKoa1() {
  const project = new Project('shop');
  const filter = (file) => !/^(?:node_modules|package-lock\.json)$/.test(path.basename(file));
  fs.cpSync(SHOP, project.folder, { recursive: true, filter });
  const { dependencies } = require(path.join(SHOP, 'package.json'));
  project.write(
    'package.json',
    JSON.stringify({ dependencies: { ...dependencies, koa: '1.7.1' } }),
  );
  project.write('modern.js', 'module.exports = () => {};');
  await project.sh('npm install');
  return project;
}

describe('a Koa 1 app, after the one-line swap', function () {
  this.timeout(INSTALL_TIMEOUT);
  const visit = (...requests) => project.probe('visit-shop.js', ...requests);
  const installedKoa = () => project.node('-p', "require('koa/package.json').name");
  let project;
  let onKoa1;

  before(async () => {
    project = await shopOnKoa1();
    assert.match(await installedKoa(), /^koa$/m);
    onKoa1 = await visit(...Object.keys(VISIT));
    await project.sh(`npm install "koa@${await SOURCES.tarball()}"`);
    assert.match(await installedKoa(), /^koexist$/m);
  });

  it('answers as it did on Koa 1', async () => {
    assert.deepEqual(
      onKoa1.map(({ status }) => status),
      Object.values(VISIT),
    );
    assert.deepEqual(await visit(...Object.keys(VISIT)), onKoa1);
  });

  it('takes async middleware and routes', async () => {
    fs.copyFileSync(path.join(SHOP, 'modern.js'), project.path('modern.js'));
    const [home, stock] = await visit('GET /', 'GET /stock');
    assert.equal(home.body, onKoa1[0].body);
    assert.match(home.headers['x-response-time'], /ms$/);
    assert.equal(JSON.parse(stock.body)[0].id, '10001');
  });
});
