import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import supertest from 'supertest';
import { compose, convert, toPromise } from '../../../compat';
import Koa from '../../../lib/application';
import { run } from '../run';

describe('AsyncLocalStorage', () => {
  const storage = new AsyncLocalStorage();
  const note = (ctx, name) => ctx.log.push(`${name}: ${storage.getStore()}`);

  const readers = (name) => [
    function* (next) {
      note(this, name);
      yield [(done) => setImmediate(done), function* () {}];
      note(this, name);
      yield next;
      note(this, name);
    },
    async (ctx, next) => {
      await toPromise((done) => setImmediate(done));
      note(ctx, name);
      await next();
      note(ctx, name);
    },
    function* (next) {
      yield* next;
      note(this, name);
    },
  ];

  const SCOPES = {
    'async middleware': (ctx, next) => storage.run('set', next),
    *'a generator'(next) {
      yield storage.run('set', () => toPromise(next));
    },
    'converted middleware': convert.back((ctx, next) => storage.run('set', next)),
  };
  for (const [name, scope] of Object.entries(SCOPES)) {
    it(`holds downstream of ${name} that enters it, and not upstream`, async () => {
      const { log } = await run(
        ...readers('up'),
        scope,
        compose(readers('down')),
        ...readers('down'),
      );
      assert.deepEqual([...new Set(log)], ['up: undefined', 'down: set']);
      assert.equal(log.length, 18);
    });
  }

  it('keeps concurrent requests apart, though one callback resumes them all', async () => {
    const app = new Koa({ asyncLocalStorage: true });
    const waiting = [];
    const together = (done) => waiting.push(done) === 10 && waiting.forEach((each) => each());
    app.use(function* (next) {
      yield together;
      this.state.before = app.currentContext.path;
      yield next;
      this.body = [this.state.before, this.state.inside, app.currentContext.path];
    });
    app.use(async (ctx) => {
      await sleep(ctx.path.slice(1) % 3);
      ctx.state.inside = app.currentContext.path;
    });

    const paths = Array.from({ length: 10 }, (_, index) => `/${index}`);
    const answers = await Promise.all(paths.map((path) => supertest(app.callback()).get(path)));
    assert.deepEqual(
      answers.map(({ body }) => body),
      paths.map((path) => [path, path, path]),
    );
    assert.equal(app.currentContext, undefined);
  });
});
