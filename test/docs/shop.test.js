'use strict';

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { text } = require('node:stream/consumers');
const supertest = require('supertest');
const { mocha } = require('../lib/testing/support/project');

const shop = path.join(__dirname, '../../docs/examples/shop');

function startServer(port) {
  return spawn(process.execPath, ['server.js'], { cwd: shop, env: { ...process.env, PORT: port } });
}

async function assertRefuses(port, message) {
  const server = startServer(port);
  const [output, [code]] = await Promise.all([text(server.stderr), once(server, 'exit')]);
  assert.ok(output.includes(`${message} Set PORT to a free port`), output);
  assert.equal(code, 1);
}

describe('the example shop', () => {
  let server, urls, client;

  before(async () => {
    server = startServer('0');
    const errors = text(server.stderr);
    let output = '';
    for await (const chunk of server.stdout.iterator({ destroyOnReturn: false })) {
      output += chunk;
      if (output.endsWith('redirects\n')) break;
    }
    urls = output.match(/http:\S+/g) ?? assert.fail(await errors);
    client = supertest(new URL(urls[0]).origin);
  });

  after(() => server.kill());

  const order = (form) => client.post('/things/10002').type('form').send(form);

  it('prints URLs on localhost that answer', async () => {
    const statuses = [];
    for (const url of urls) {
      assert.equal(new URL(url).hostname, 'localhost');
      statuses.push((await supertest(url).get('')).status);
    }
    assert.deepEqual(statuses, [200, 200, 200, 200, 302]);
  });

  it('renders a view inside its async middleware', () =>
    client
      .get('/')
      .expect('Content-Type', 'text/html; charset=utf-8')
      .expect('X-Response-Time', /^[\d.]+ms$/)
      .expect(200, /<a href="\/things\/10001">Koa wood spoon<\/a>/));

  it('matches a wildcard', () =>
    client.get('/request/a/b?size=2').expect(200, {
      method: 'GET',
      origin: new URL(urls[0]).origin,
      path: '/request/a/b',
      rest: 'a/b',
      query: { size: '2' },
    }));

  it('redirects what it does not have to a 404 page', async () => {
    for (const url of ['/things/1234', '/things/99999', '/orders/99', '/nowhere']) {
      await client.get(url).expect(302).expect('Location', '/not-found');
    }
    await client.get('/not-found').expect(404, /every shelf/);
  });

  it('takes an order, which its async route then shows', async () => {
    await order({ customer: '<Ada>', quantity: 3 }).expect(303).expect('Location', '/orders/1');
    await client.get('/orders/1').expect(200, /Thank you, &lt;Ada&gt;.*\$97\.50/);
    const { body } = await client.get('/stock').expect(200);
    assert.deepEqual(body[1], { id: '10002', name: 'Onion keeper', stock: 5 });
  });

  it('explains a bad order', async () => {
    await order({ customer: 'Ada', quantity: 1.5 }).expect(422, /a whole number/);
    await order({ customer: 'Ada', quantity: 99 }).expect(409, /do not have 99 of those/);
  });

  it('says when its port is taken', () => {
    const { port } = new URL(urls[0]);
    return assertRefuses(port, `Port ${port} is taken.`);
  });

  it('says when PORT is not a port', () => assertRefuses('eighty', '"eighty" is not a port.'));

  it('passes its own tests', async () => {
    const { passed, ...others } = await mocha('mocha', shop, '--no-config', '-r', 'koa/mocha');
    assert.deepEqual(others, { skipped: [], failed: {} });
    assert.equal(passed.length, 9);
  });
});
