import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { overBoth, until } from './site';

async function* chunks(...values) {
  for (const value of values) {
    if (value instanceof Error) throw value;
    yield value;
    await sleep(1);
  }
}
const iterable = { [Symbol.asyncIterator]: () => chunks('a', 'b') };

describe('an async iterable as the body', () => {
  class Feed {
    rows = ['a', 'b'];
    [Symbol.asyncIterator] = () => chunks(...this.rows);
  }
  const SENT = {
    'a generator of text and bytes': () => chunks('', 'a', new Uint8Array([98])),
    'an object that only iterates': () => ({ ...iterable }),
    'an instance of a class': () => new Feed(),
    'the iterator of a web stream': () => new Blob(['ab']).stream().values(),
    'a hand-written iterator': () => ({
      left: ['a', 'b'],
      async next() {
        return { done: this.left.length === 0, value: this.left.shift() };
      },
      [Symbol.asyncIterator]() {
        return this;
      },
    }),
  };
  for (const [name, make] of Object.entries(SENT)) {
    overBoth(`is sent as its chunks: ${name}`, async (site) => {
      await site.serve((ctx) => [(ctx.body = 'an earlier body'), (ctx.body = make())]);
      const { text, complete } = await site.ask();
      assert.deepEqual([text, complete, site.errors], ['ab', true, []]);
    });
  }

  const DATA = {
    'a plain object with data': [{ page: 1, ...iterable }, '{"page":1}'],
    'an array': [Object.assign([1], iterable), '[1]'],
    'an object with toJSON': [Object.assign(new Feed(), { toJSON: () => 7 }), '7'],
  };
  for (const [name, [body, json]] of Object.entries(DATA)) {
    overBoth(`stays JSON: ${name}`, async (site) => {
      await site.serve((ctx) => (ctx.body = body));
      assert.equal((await site.ask()).text, json);
    });
  }

  overBoth('is not started for HEAD, which gets no length', async (site) => {
    let started = false;
    await site.serve((ctx) => {
      ctx.body = (async function* () {
        yield String((started = true));
      })();
    });
    const { headers } = await site.ask({ method: 'HEAD' });
    assert.deepEqual(
      [headers['content-type'], headers['content-length'], started],
      ['application/octet-stream', undefined, false],
    );
  });

  overBoth('can be read by the generator that replaces it', async (site) => {
    async function* shout(source) {
      for await (const text of source) yield text.toUpperCase();
    }
    await site.serve((ctx) => [(ctx.body = chunks('a', 'b')), (ctx.body = shout(ctx.body))]);
    assert.equal((await site.ask()).text, 'AB');
  });

  overBoth('runs its finally block when the client leaves', async (site) => {
    let released = false;
    async function* ticks() {
      try {
        for (;;) yield* chunks('tick');
      } finally {
        released = true;
      }
    }
    await site.serve((ctx) => (ctx.body = ticks()));
    const { response, leave } = site.open();
    await once(await response, 'data');
    leave();
    await until(() => released);
    assert.deepEqual(site.errors, []);
  });

  const taken = () => Object.assign(new Error('taken'), { status: 409 });
  const FAILURES = {
    'answers with an error that comes first': [() => chunks(taken()), 409, true],
    'breaks off at an error that comes later': [() => chunks('a', taken()), 200, false],
    'answers 500 to a chunk that is an object': [() => chunks({}), 500, true],
    'answers 500 to a chunk that is null': [() => chunks(null), 500, true],
    'answers 500 to a chunk that is undefined': [() => chunks(undefined), 500, true],
  };
  for (const [title, [make, ...expected]] of Object.entries(FAILURES)) {
    overBoth(title, async (site) => {
      await site.serve((ctx) => (ctx.body = make()));
      const { status, complete } = await site.ask();
      assert.deepEqual([status, complete, site.errors.length], [...expected, 1]);
    });
  }
});
