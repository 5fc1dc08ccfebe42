import assert from 'node:assert/strict';
import { PassThrough, Readable } from 'node:stream';
import { inspect } from 'node:util';
import { MODES } from '../support/modes';
import { attempt, type Scenario, useExchange } from './exchange';

/** A fault of stock Koa that no mode copies. docs/compatibility.md lists them. */
interface Departure extends Scenario {
  /** What each faulty version's `run` returns. */
  stock: Record<number, unknown>;
  ours: unknown;
}

const DEPARTURES: Record<string, Departure> = {
  'a cookie cannot add attributes through its value': {
    run: (ctx) => attempt(() => ctx.cookies.set('a', '1; domain=other.test') && 'set'),
    stock: { 1: 'set' },
    ours: 'threw',
  },
  'inspecting an app does not show its keys': {
    settings: { keys: ['secret'] },
    run: (ctx) => inspect(ctx.app).includes('secret'),
    stock: { 1: true },
    ours: false,
  },
  'a replaced stream stays open for what may read it': {
    run(ctx) {
      const source = (ctx.body = Readable.from('hats'));
      ctx.body = null;
      const isOpen = !source.destroyed;
      // Piped from a destroyed source, this would never end.
      if (isOpen) ctx.body = source.pipe(new PassThrough());
      return isOpen;
    },
    stock: { 3: false },
    ours: true,
  },
  'a stream that fails before the response does not crash the process': {
    run(ctx) {
      const stream = (ctx.body = Readable.from('hats'));
      return stream.listenerCount('error') > 0;
    },
    stock: { 3: false },
    ours: true,
  },
  'Content-Length does not outlive its body': {
    method: 'HEAD',
    run(ctx) {
      Object.assign(ctx, { type: 'json', body: '["a long list"]' }, { body: null });
      return ctx.length > 'null'.length;
    },
    stock: { 3: true },
    ours: false,
  },
  "a Response's cookies stay apart": {
    run(ctx) {
      const headers = ['a=1', 'b=2'].map((cookie) => ['Set-Cookie', cookie]);
      ctx.body = new Response('', { headers });
      return Array.isArray(ctx.response.get('Set-Cookie'));
    },
    stock: { 3: false },
    ours: true,
  },
  'the URL of an absolute target is that target': {
    path: 'http://other.test/hats',
    run: (ctx) => ctx.URL.host,
    stock: { 2: 'shop.testhttp' },
    ours: 'other.test',
  },
  'an IPv6 address has no subdomains': {
    settings: { subdomainOffset: 0 },
    headers: { host: '[::1]' },
    run: (ctx) => ctx.subdomains,
    stock: { 1: ['['], 2: ['[::1]'] },
    ours: [],
  },
  'no query key is dropped': {
    path: `/?${Array.from({ length: 1001 }, (_, index) => `k${index}`).join('&')}`,
    run: (ctx) => Object.keys(ctx.query).length,
    stock: { 1: 1000, 2: 1000 },
    ours: 1001,
  },
};

describe('parity: deliberate departures', () => {
  const { onStock, onKoexist } = useExchange();

  for (const [title, departure] of Object.entries(DEPARTURES)) {
    it(title, async () => {
      for (const [version, fault] of Object.entries(departure.stock)) {
        assert.deepEqual((await onStock(Number(version), departure)).returned, fault);
      }
      for (const mode of MODES) {
        assert.deepEqual((await onKoexist(mode, departure)).returned, departure.ours);
      }
    });
  }

  it('HEAD is answered over HTTP/2', async () => {
    const scenario = { over: 'HTTP/2', method: 'HEAD', run: (ctx) => (ctx.body = ['hats']) };
    for (const mode of MODES) {
      const { status, headers, body, errors } = await onKoexist(mode, scenario);
      assert.deepEqual([status, headers['content-length'], body, errors], [200, '8', '', []]);
    }
  });
});
