import assert from 'node:assert/strict';
import path from 'node:path';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { inject, resolved, run } from '../../../lib/testing';
import { node } from './support/project';
import { published } from './support/published';

const bodyParser = published('koa-bodyparser');

/** Mocha itself needs the real timers back before a test ends. */
const withClock = (config, test) => async () => {
  const clock = sinon.useFakeTimers(...(config ? [config] : []));
  try {
    await test(clock);
  } finally {
    clock.restore();
  }
};

function* slowEcho(next) {
  yield (done) => setTimeout(done, 1000);
  yield [resolved(), next];
  this.body = Readable.from([JSON.stringify(this.request.body)]);
}

describe('the test kit under fake timers', () => {
  describe("run(), under Sinon's defaults", () => {
    it(
      'starts at once, and leaves nothing on the clock',
      withClock(null, async (clock) => {
        const running = run(slowEcho, { payload: {}, body: {}, next: sinon.stub() });
        assert.equal(clock.countTimers(), 1);
        clock.tick(1000);
        assert.equal((await running).ctx.status, 200);
      }),
    );

    it(
      'lets a payload of any kind be read, and keeps the time',
      withClock(null, async (clock) => {
        const type = { 'Content-Type': 'application/json' };
        for (const options of [
          { payload: { a: 1 } },
          { payload: Readable.from(['{"a"', ':1}']), headers: type },
          { payload: gzipSync('{"a":1}'), headers: { ...type, 'Content-Encoding': 'gzip' } },
        ]) {
          const { ctx } = await run(bodyParser(), { method: 'POST', ...options });
          assert.deepEqual(ctx.request.body, { a: 1 });
        }
        assert.deepEqual((await run((ctx) => json(ctx.req), { payload: [1] })).result, [1]);
        assert.equal(clock.now, 0);
      }),
    );

    it(
      'lets middleware read a stream of its own',
      withClock(null, async () => {
        const { result } = await run(() => json(Readable.from(['[1', ']'])));
        assert.deepEqual(result, [1]);
      }),
    );

    it(
      "leaves a route's own ticks for the test to run",
      withClock(null, async (clock) => {
        const tick = sinon.spy();
        await run(() => process.nextTick(tick));
        sinon.assert.notCalled(tick);
        clock.runMicrotasks();
        sinon.assert.calledOnce(tick);
      }),
    );
  });

  describe('inject()', () => {
    const REFUSAL = { code: 'KOEXIST_FAKE_TIMERS', message: /nextTick and queueMicrotask.*toFake/ };

    it(
      'works when nextTick and queueMicrotask are real',
      withClock({ toNotFake: ['nextTick', 'queueMicrotask'] }, async (clock) => {
        const app = new Koa().use(bodyParser()).use(slowEcho);
        const response = inject(app, { method: 'POST', payload: { a: 1 } });
        await clock.tickAsync(1000);
        assert.deepEqual((await response).json(), { a: 1 });
        assert.equal(clock.countTimers(), 0);
      }),
    );

    for (const toFake of [undefined, ['nextTick'], ['queueMicrotask']]) {
      it(
        `rejects at once when ${toFake ?? 'everything'} is fake`,
        withClock(toFake && { toFake }, async () => {
          await assert.rejects(Promise.race([inject(new Koa()), Promise.resolve()]), REFUSAL);
        }),
      );
    }

    it('rejects when they become fake during the request', async () => {
      const app = new Koa().use(() => void sinon.useFakeTimers());
      await assert.rejects(
        inject(app).finally(() => sinon.restore()),
        REFUSAL,
      );
    });
  });

  for (const setting of ['defaults', 'real-ticks']) {
    it(`works when loaded after fake timers with ${setting}`, async () => {
      const script = path.join(__dirname, 'fixtures/loaded-under-fake-timers.js');
      const { code, stdout, stderr } = await node(__dirname, script, setting);
      const whileFake = setting === 'defaults' ? 'KOEXIST_FAKE_TIMERS' : 'a';
      assert.deepEqual([code, stderr, stdout], [0, '', `a ${whileFake} a\n`]);
    });
  }
});
