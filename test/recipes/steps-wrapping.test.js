'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { upgraded } = require('./support/app');

// It reads its arguments by position, so no rewrite takes it.
const STUBBORN_GUARD = `
  function* guard() {
    if (this.query.key) yield Array.from(arguments).find((each) => each.next);
    else this.status = 401;
  }`;
const REQUESTS = ['/a/7', '/a/7?key=1', '/missing', '/missing?key=1'];

const appOf = (dependencies, code, files) => ({
  dependencies,
  files: {
    'app.js': `const koa = require('koa');\nconst app = module.exports = koa();\n${code}\n`,
    ...files,
  },
});

/** Compares on koexist and on stock Koa, and gives the code for the first. */
async function guarded(app, options) {
  const { answers, files } = await assertSameAnswers(app, REQUESTS, options);
  assert.deepEqual([answers[0].status, answers[1].status], [401, 200]);
  const only = options?.only && [...options.only, 'stock'];
  const { manifest } = await assertSameAnswers(app, REQUESTS, { only, stock: true });
  assert.equal(manifest.dependencies.koa, '^3.3.0');
  return files['app.js'];
}

describe('a generator that stays, in an upgraded container', () => {
  const COMPOSE = { 'koa-compose': '^2.5.0' };
  const START = `const compose = require('koa-compose');${STUBBORN_GUARD}
    function* answer() { this.body = 'secret'; }`;

  it('is wrapped in a list that is written out, and its neighbours are not', async () => {
    const code = await guarded(appOf(COMPOSE, `${START} app.use(compose([guard, answer]));`));
    assert.match(code, /compose\(\[convert\(guard\), answer\]\)/);
  });

  it('runs when it is added to the list after compose', async () => {
    const code = `${START} const all = [answer]; app.use(compose(all)); all.unshift(guard);`;
    assert.match(await guarded(appOf(COMPOSE, code)), /require\('koa\/compat'\)\.compose/);
  });

  it('runs when nothing shows where it goes', () => {
    const code = `${START} global.handOver = guard;
      const found = Object.getOwnPropertyDescriptor(Function('return this')(), 'hand' + 'Over').value;
      delete global.handOver;
      app.use(compose([found, answer]));`;
    return guarded(appOf(COMPOSE, code));
  });

  it('runs under koa-mount, beside a mounted app', async () => {
    const code = `const mount = require('koa-mount');${STUBBORN_GUARD}
      const inner = koa();
      inner.use(function* () { this.body = this.path; });
      app.use(mount('/a', guard));
      app.use(mount('/a', inner));`;
    const after = await guarded(appOf({ 'koa-mount': '^1.3.0' }, code));
    assert.match(after, /mount\('\/a', convert\(guard\)\)[^]*mount\('\/a', inner\)/);
  });

  it('runs where koa-mount only hands it on', () => {
    const code = `${STUBBORN_GUARD} app.use(require('koa-mount')(guard));
      app.use(function* () { this.body = 'secret'; });`;
    return guarded(appOf({ 'koa-mount': '^1.3.0' }, code));
  });

  it('gets the captures of koa-route', async () => {
    const code = `const route = require('koa-route');${STUBBORN_GUARD}
      app.use(route.get('/a/:id', guard));
      app.use(route.get('/a/:id', function* () { this.body = arguments[0]; }));`;
    assert.match(await guarded(appOf({ 'koa-route': '^2.4.0' }, code)), /convert\.route\(guard\)/);
  });

  it('runs on a router, as a handler and for a parameter', () => {
    const code = `const router = require('koa-router')();${STUBBORN_GUARD}
      router.param('id', function* () { this.state.id = arguments[0]; yield arguments[1]; });
      router.get('/a/:id', guard, function* () { this.body = this.state.id; });
      app.use(router.routes());`;
    return guarded(appOf({ 'koa-router': '^5.4.0' }, code));
  });
});

describe('a package that becomes async, in a container that is still old', () => {
  const AUTH = "require('koa-basic-auth')({ name: 'a', pass: 'b' })";
  const ANSWER = "function* () { this.body = 'secret'; }";
  const signedIn = { path: '/a/b', headers: { authorization: 'Basic YTpi' } };
  const CASES = [
    ['koa-compose', '^2.5.0', `app.use(require('koa-compose')([${AUTH}, ${ANSWER}]));`],
    ['koa-mount', '^1.3.0', `app.use(require('koa-mount')('/a', ${AUTH})); app.use(${ANSWER});`],
    [
      'koa-route',
      '^2.4.0',
      `app.use(require('koa-route').get('/a/b', ${AUTH})); app.use(${ANSWER});`,
    ],
    [
      'koa-router',
      '^4.3.0',
      `app.use(require('koa-router')(app)); app.get('/a/b', ${AUTH}, ${ANSWER});`,
    ],
    [
      'koa-router',
      '^5.4.0',
      `const router = require('koa-router')(); router.get('/a/b', ${AUTH}, ${ANSWER}); app.use(router.routes());`,
    ],
  ];
  const pick = ({ status, body }) => ({ status, isShown: body === 'secret' });

  for (const [name, range, code] of CASES) {
    const app = appOf({ [name]: range, 'koa-basic-auth': '^1.1.0' }, code);
    for (const only of [['koa-basic-auth'], [name], ['koa-basic-auth', 'stock'], [name, 'stock']]) {
      if (range === '^4.3.0' && only.join() === 'koa-basic-auth,stock') continue;
      it(`still guards on ${name} ${range}, after only ${only.join(' and ')}`, async () => {
        const options = { only, pick, stock: true };
        const { answers } = await assertSameAnswers(app, ['/a/b', signedIn], options);
        assert.deepEqual([answers[0].status, answers[1].status], [401, 200]);
      });
    }
  }

  it('stays off stock Koa while koa-router 4 is handed the app', () => {
    const [name, range, code] = CASES[3];
    const app = appOf({ [name]: range, 'koa-basic-auth': '^1.1.0' }, code);
    const { refusals } = upgraded(app, { only: ['stock'], stock: true });
    assert.match(refusals.join(), /koa-router gives the app a generator itself/);
  });

  it('loses its wrapper when the container follows', async () => {
    const [[name, range, code]] = CASES;
    const app = appOf({ [name]: range, 'koa-basic-auth': '^1.1.0' }, code);
    for (const order of [
      ['koa-basic-auth', name],
      [name, 'koa-basic-auth'],
    ]) {
      const { files } = await assertSameAnswers(app, ['/a/b', signedIn], { order, pick });
      assert.doesNotMatch(files['app.js'], /convert|compat/);
    }
  });
});
