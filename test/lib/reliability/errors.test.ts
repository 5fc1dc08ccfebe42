import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import sinon from 'sinon';
import { overBoth, overHttp1, until } from './site';

const error = (members?) => Object.assign(new Error('failed'), members);

function circular() {
  const value = {};
  return Object.assign(value, { value });
}

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

const THROWN = {
  undefined: () => undefined,
  null: () => null,
  false: () => false,
  'a BigInt': () => 1n,
  'a symbol': () => Symbol('failed'),
  'a circular object': circular,
  'a frozen object': () => Object.freeze({}),
  'an object with no prototype': () => Object.create(null),
  'an object that cannot be described': () => ({ toString: assert.fail, toJSON: assert.fail }),
  'a revoked proxy': revoked,
  'a frozen error': () => Object.freeze(error()),
  'an exposed error whose message is no text': () => error({ expose: true, message: { a: 1 } }),
  'an error with an informational status': () => error({ status: 100 }),
  'an error with a BigInt for a status': () => error({ status: 404n }),
  'an error with headers of the wrong type': () => error({ headers: 'Retry-After: 5' }),
};

describe('whatever goes wrong', () => {
  afterEach(() => sinon.restore());

  async function assertAnswers(site, status = 500, request?) {
    const answer = await site.ask(request);
    assert.deepEqual([answer.status, answer.complete], [status, true]);
    return answer;
  }

  for (const [name, make] of Object.entries(THROWN)) {
    overBoth(`the client gets a 500 after ${name} is thrown`, async (site) => {
      await site.serve(function* (next) {
        if (this.path === '/generator') throw make();
        yield next;
      });
      site.app.use(() => Promise.reject(make()));
      await assertAnswers(site, 500, { path: '/generator' });
      await assertAnswers(site, 500, { path: '/async' });
      assert.deepEqual(
        site.errors.map((emitted) => emitted instanceof Error),
        [true, true],
      );
    });
  }

  overBoth('a value that is not an error is kept as the cause', async (site) => {
    await assertAnswers(await site.serve(() => Promise.reject(7n)));
    assert.equal(site.errors[0].cause, 7n);
  });

  overBoth('an error from another realm, or a frozen one, keeps its status', async (site) => {
    const foreign = runInNewContext('Object.assign(new Error("taken"), { status: 409 })');
    await assertAnswers(await site.serve(() => Promise.reject(Object.freeze(foreign))), 409);
    assert.equal(site.errors[0], foreign);
  });

  overBoth('an error for HEAD is answered', async (site) => {
    await assertAnswers(await site.serve((ctx) => ctx.throw(409)), 409, { method: 'HEAD' });
  });

  overHttp1('invalid err.headers are left out, with one warning', async (site) => {
    const warn = sinon.stub(process, 'emitWarning');
    const headers = { 'no good': '1', Split: 'a\r\nb', 'Retry-After': '5' };
    await site.serve((ctx) => ctx.throw(429, { headers }));
    const answer = await assertAnswers(site, 429);
    assert.deepEqual([answer.headers['retry-after'], answer.headers.split], ['5', undefined]);
    assert.equal(site.errors.length, 1);
    sinon.assert.calledOnce(warn.withArgs(sinon.match.string, { code: 'KOEXIST_INVALID_HEADER' }));
    warn.restore();
  });

  const UNSENDABLE = {
    'a circular object': [circular, /circular/],
    'a BigInt': [() => ({ id: 1n }), /BigInt/],
    'a thunk': [() => (done) => done(), /of type function/],
    'an object whose toJSON throws undefined': [
      () => ({
        toJSON() {
          throw undefined;
        },
      }),
      /non-error thrown/,
    ],
  };
  for (const [name, [make, message]] of Object.entries(UNSENDABLE)) {
    overBoth(`the client gets a 500 for ${name} as the body`, async (site) => {
      await site.serve((ctx) => void (ctx.body = make()));
      await assertAnswers(site);
      await assertAnswers(site, 500, { method: 'HEAD' });
      assert.match(site.errors[0].message, message);
    });
  }

  overBoth('an error after the headers closes the connection', async (site) => {
    await site.serve(async (ctx) => {
      ctx.status = 200;
      ctx.res.write('first');
      await sleep(5);
      throw error();
    });
    assert.equal((await site.ask()).complete, false);
    assert.deepEqual(
      site.errors.map(({ headerSent }) => headerSent),
      [true],
    );
  });

  overBoth('an error after the end leaves the response whole', async (site) => {
    await site.serve((ctx) => {
      ctx.res.end('x'.repeat(1 << 20));
      throw error();
    });
    assert.equal((await assertAnswers(site, 404)).text.length, 1 << 20);
    assert.equal(site.errors.length, 1);
  });

  const SABOTAGE = {
    'an error listener throws': (app) => app.on('error', () => assert.fail('second')),
    "the app's own onerror throws": (app) => (app.context.onerror = () => assert.fail('second')),
    "the app's own onerror rejects": (app) => {
      app.context.onerror = async () => assert.fail('second');
    },
    "the error's status cannot be read": (app) =>
      app.use(() => {
        throw Object.defineProperty(error(), 'status', { get: () => assert.fail('second') });
      }),
  };
  for (const [name, sabotage] of Object.entries(SABOTAGE)) {
    overBoth(`the client gets a 500, and the log the reason, when ${name}`, async (site) => {
      const log = sinon.stub(console, 'error');
      sabotage(site.app);
      await assertAnswers(await site.serve(() => Promise.reject(error())));
      sinon.assert.calledOnceWithMatch(log, { message: 'second' });
      log.restore();
    });
  }

  overHttp1("an error that the app destroys the socket with is the app's", async (site) => {
    await site.serve((ctx) => new Promise(() => ctx.socket.destroy(error())));
    assert.equal((await site.ask()).complete, false);
    await until(() => site.errors.length > 0);
    assert.equal(site.errors[0].message, 'failed');
  });

  overHttp1('a connection that the client resets is not an error', async (site) => {
    let seen;
    await site.serve((ctx) => new Promise(() => (seen = ctx)));
    const socket = site.connect();
    socket.write('GET / HTTP/1.1\r\nHost: shop.test\r\n\r\n');
    await until(() => seen);
    socket.resetAndDestroy();
    await until(() => seen.req.socket.closed);
    assert.deepEqual(site.errors, []);
  });
});
