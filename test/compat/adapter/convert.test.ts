import assert from 'node:assert/strict';
import co from 'co';
import koaConvert from 'koa-convert';
import Koa1 from 'koa1';
import Koa2 from 'koa2';
import Koa3 from 'koa3';
import supertest from 'supertest';
import { compose, convert, legacy } from '../../../compat';
import Koa from '../../../lib/application';

function* old(next) {
  this.state.steps = ['old'];
  try {
    yield next;
  } catch (error) {
    this.state.steps.push(error.message);
  }
  this.body = this.state.steps.join();
}

async function recent(ctx, next) {
  ctx.state.steps.push('recent');
  await next();
  if (ctx.path === '/fail') throw new Error('failed');
}

async function answersOf(app, middleware) {
  for (const fn of middleware) app.use(fn);
  const client = supertest(app.callback());
  return [(await client.get('/')).text, (await client.get('/fail')).text];
}

const EXPECTED = ['old,recent', 'old,recent,failed'];

for (const [name, library] of Object.entries({
  'our convert': convert,
  'koa-convert': koaConvert,
})) {
  describe(name, () => {
    for (const [host, App] of Object.entries({ 'Koa 2': Koa2, 'Koa 3': Koa3, koexist: Koa })) {
      it(`runs a generator on ${host}`, async () => {
        assert.deepEqual(await answersOf(new App(), [library(old), recent]), EXPECTED);
      });

      it(`composes both styles on ${host}`, async () => {
        assert.deepEqual(await answersOf(new App(), [library.compose(old, recent)]), EXPECTED);
        assert.deepEqual(await answersOf(new App(), [library.compose([old, recent])]), EXPECTED);
      });
    }

    for (const [host, App] of Object.entries({ 'Koa 1': Koa1, koexist: Koa })) {
      it(`takes async middleware back to ${host}`, async () => {
        assert.deepEqual(await answersOf(new App(), [old, library.back(recent)]), EXPECTED);
      });
    }

    it('returns middleware that has the wanted style as it is', () => {
      assert.equal(library(recent), recent);
      assert.equal(library.back(old), old);
    });

    it('keeps the name', () => {
      assert.deepEqual([library(old)._name, library.back(recent)._name], ['old', 'recent']);
    });

    it('refuses what is not a function', () => {
      assert.throws(() => library('old'), /middleware must be a function/);
      assert.throws(() => library.back(null), /middleware must be a function/);
    });

    it('refuses a second next() after going back', async () => {
      const twice = library.back((ctx, next) => next().then(next));
      await assert.rejects(co(twice.call({}, (function* () {})())), /called multiple times/);
    });
  });
}

describe('compose', () => {
  const stack = () => compose([old, compose([recent])]);
  const context = () => ({ state: {} });

  it('is middleware on every Koa', async () => {
    for (const App of [Koa1, Koa2, Koa3, Koa]) {
      assert.deepEqual(await answersOf(new App(), [stack()]), EXPECTED);
    }
  });

  it('can be called as (ctx, next), with or without next', async () => {
    const [first, second] = [context(), context()];
    await stack()(first);
    await stack()(second, async () => second.state.steps.push('next'));
    assert.deepEqual([first.body, second.body], ['old,recent', 'old,recent,next']);
  });

  it('can be called on ctx with a generator, and waits to be started', async () => {
    const ctx = context();
    function* next() {
      ctx.state.steps.push('next');
    }
    const generator = stack().call(ctx, next());
    assert.deepEqual(ctx.state, {});
    await co(generator);
    assert.equal(ctx.body, 'old,recent,next');
  });

  it('refuses anything but an array of middleware', () => {
    assert.throws(() => compose(old), { code: 'KOEXIST_NOT_A_FUNCTION', message: /an array/ });
    assert.throws(() => compose([old, 7]), { code: 'KOEXIST_NOT_A_FUNCTION', message: /Got 7/ });
  });
});

describe('legacy', () => {
  it('works on stock Koa 2 and 3', async () => {
    for (const App of [Koa2, Koa3]) {
      assert.deepEqual(await answersOf(new App(), [legacy(old), recent]), EXPECTED);
    }
  });
});
