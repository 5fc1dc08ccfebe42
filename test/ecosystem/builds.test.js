'use strict';

const assert = require('node:assert/strict');
const { setImmediate: tick } = require('node:timers/promises');
const co = require('co');
const sinon = require('sinon');

const { profileOf } = require('../../compat/style/profile');
const { inject } = require('../../lib/testing');
const { COMPILERS } = require('./support/compilers');
const { client, koexist, stack } = require('./support/hosts');
const { describeRouters } = require('./support/routers');
const { compiledStyles, note, report } = require('./support/styles');

const users = new WeakMap();
const refuse = async (ctx) => Object.assign(ctx, { status: 403 });
const waitFor = async (next) => void (await next);
const SCOPE = { co, note, refuse, tick, users, waitFor };

/** Each comes before a handler that notes `last`. The names of the parameters are the usual ones. */
const HANDLERS = [
  async function closed(ctx) {
    ctx.status = 403;
  },
  async function closedLater(ctx) {
    await tick();
    ctx.status = 403;
  },
  async function closedByHelper(ctx) {
    await tick();
    await refuse(ctx);
  },
  async function closedByHelperThenThis(ctx) {
    await refuse(ctx);
    note(this, 'this');
  },
  async function closedWithNoContext(ctx, next) {
    if (users.size) await next();
  },
  async function returnsTheContext(ctx) {
    ctx.status = 403;
    return ctx;
  },
  async function destructures({ state, response }) {
    state.events = ['destructured'];
    response.status = 403;
  },
  async (ctx) => {
    await tick();
    note(ctx, 'arrow');
  },
  async function usesBoth(ctx, next) {
    note(this, 'this');
    if (ctx.query.key) await next();
  },
  async function awaitsNext(next) {
    note(this, 'before');
    await next;
    note(this, ['after'].map((word) => word.toUpperCase())[0]);
  },
  async function handsNextOn(next) {
    await waitFor(next);
    note(this, 'after');
  },
  function chainsNext(next) {
    return next.then(() => note(this, 'after'));
  },
  function returnsNext(next) {
    note(this, 'before');
    return next;
  },
  async function callsAService(ctx) {
    Object.assign(ctx, { call: (name) => note(ctx, name) });
    await ctx.call('service');
  },
  async function takesNothing() {
    await tick();
    note(this, 'nothing');
  },
  // eslint-disable-next-line no-unused-vars
  async function ignoresNext(next) {
    note(this, 'ignored');
  },
  function* generator(next) {
    note(this, yield Promise.resolve('generator'));
    if (this.query.key) yield* next;
  },
  function* generatorWithContext(next, ctx) {
    note(ctx, 'second');
    if (ctx.query.key) yield next;
  },
  function* generatorOfNothing() {
    note(this, 'alone');
  },
  function* yieldsAGeneratorFunction() {
    yield function* () {
      note(this, 'inner');
    };
  },
  function koa0(next) {
    return function* () {
      note(this, 'Koa 0');
      if (this.query.key) yield next;
    };
  },
];

function* last() {
  note(this, 'last');
}

const HOSTS = {
  'app.use': (handler) => stack(koexist.create(), report, handler, last),
  'app.experimental': (handler) =>
    stack(Object.assign(koexist.create(), { experimental: true }), report, handler, last),
};
for (const name of ['koa-router5', 'koa-router5.3', 'koa-router7']) {
  HOSTS[name] = (handler) =>
    stack(koexist.create(), report, new (require(name))().get('/', handler, last).routes());
}

/** Where Koa 2 would pass `(ctx, next)`, only its name tells what a parameter that is handed on is. */
function toldIn(host) {
  if (host !== 'app.use' && host !== 'koa-router7') return HANDLERS;
  return HANDLERS.filter(({ name }) => name !== 'handsNextOn' && name !== 'closedByHelperThenThis');
}

/** A style may be learnt from the first request, so the first one is the one to refuse. */
async function answersOf(app) {
  const answers = [];
  for (const url of ['/', '/?key=1', '/']) {
    const { status, text } = await inject(app, { url });
    answers.push(`${status} ${text}`);
  }
  return answers;
}

describe('after a build', () => {
  before(() => sinon.stub(process, 'emitWarning'));
  after(() => sinon.restore());

  for (const [build, compile] of Object.entries(COMPILERS)) {
    for (const [host, serve] of Object.entries(HOSTS)) {
      it(`each kind of handler answers as before in ${host}: ${build}`, async () => {
        const answers = async (change) => {
          const all = {};
          for (const fn of toldIn(host)) all[fn.name] = await answersOf(serve(change(fn)));
          return all;
        };
        assert.deepEqual(await answers((fn) => compile(fn, SCOPE)), await answers((fn) => fn));
      });
    }

    describeRouters((createRouter) => {
      it(`every pair of styles mixes: ${build}`, async () => {
        const styles = compiledStyles(compile).map(([, style]) => style);
        for (const [first, second] of styles.flatMap((one) =>
          styles.map((other) => [one, other]),
        )) {
          const inner = createRouter().param('id', second.param('id'));
          inner.get('/:id', first.guard(), second.around('b'), first.end('end'));
          const outer = createRouter().use(second.around('a')).use('/in', inner.routes());
          const app = stack(koexist.create(), report, first.around('app'), outer.routes());
          const ask = async (url) => (await inject(app, { url })).text;
          assert.equal(await ask('/in/none?key=1'), '<app <a id=none a> app>');
          assert.equal(await ask('/in/7'), '<app <a id=7 a> app>');
          assert.equal(await ask('/in/7?key=1'), '<app <a id=7 <b end b> a> app>');
        }
      });
    });

    it(`a modern handler gets the very context, as a key needs: ${build}`, () => {
      const signIn = (ctx, next) => users.set(ctx, 'ada') && next();
      const show = async function (ctx) {
        ctx.body = users.get(ctx);
      };
      return client(koexist.create(), signIn, compile(show, SCOPE)).get('/').expect(200, 'ada');
    });

    it(`middleware is watched only if it may forget next: ${build}`, () => {
      async function waits(ctx, next) {
        await tick();
        await next();
      }
      async function forgets(ctx, next) {
        tick().then(async () => await next());
      }
      const isWatched = (fn) => profileOf(compile(fn, SCOPE), {}).mayDropNext;
      assert.deepEqual([waits, forgets].map(isWatched), [false, true]);
    });

    it(`a wrapper that passes on no this gets the very context too: ${build}`, async () => {
      const ban = (ctx, next) => users.set(ctx, 'banned') && next();
      const guard = (ctx, next) => (users.has(ctx) ? refuse(ctx) : next());
      const wrapper = compile((...args) => guard(...args), { guard });
      const routes = new (require('koa-router5'))().get('/', wrapper, last).routes();
      await client(koexist.create(), ban, routes).get('/').expect(403);
    });
  }
});

describe('with other names for its parameters', () => {
  const rename = (fn, names) => {
    const source = String(fn).replace(/\b(?:ctx|next)\b/g, (name) => names[name]);
    return new Function(...Object.keys(SCOPE), `return ${source}`)(...Object.values(SCOPE));
  };

  // Where a parameter is never used, its name is all that there is to go by.
  for (const [host, serve] of Object.entries(HOSTS)) {
    it(`a handler answers as before in ${host}`, async () => {
      for (const fn of toldIn(host).filter(({ name }) => name !== 'ignoresNext')) {
        const swapped = rename(fn, { ctx: 'next', next: 'ctx' });
        assert.deepEqual(await answersOf(serve(swapped)), await answersOf(serve(fn)), String(fn));
      }
    });
  }
});
