import assert from 'node:assert/strict';
import fc from 'fast-check';
import readEverything, { HEADERS } from './getters';
import { overHttp1 } from './site';

const PIECES = [
  ...'/\\?#&=@:;,.*%"[]()<>+-_ \t\xa0\xff',
  ...`// http:// https: shop.test other.test ::1 :80 :99999 %00 %zz %E2%82 %2f xn-- __proto__ a a.sig
    constructor text/html */* ;q= charset= utf-8 gzip en W/ no-cache 1e999 back javascript:`.split(
    /\s+/,
  ),
];
const textOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));

const requests = fc.record({
  method: fc.constantFrom('GET', 'HEAD', 'POST', 'OPTIONS'),
  start: fc.constantFrom('/', '/', '/?', '//', '/\\', 'http://', 'x://', '*'),
  rest: textOf(PIECES.filter((piece) => /^[!-~]+$/.test(piece))),
  headers: fc.dictionary(fc.constantFrom(...HEADERS), textOf(PIECES)),
});

describe('random requests', () => {
  overHttp1(
    'get a redirect within the site, or a 400, after every getter is read',
    async (site) => {
      Object.assign(site.app, { proxy: true, keys: ['key'] });
      await site.serve(readEverything, () => {});
      const statuses = new Set();

      const property = fc.asyncProperty(requests, async ({ method, start, rest, headers }) => {
        const all = { host: 'shop.test', ...headers, connection: 'close', 'content-length': 0 };
        const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
        const { status, text } = await site.raw(
          `${method} ${start}${rest} HTTP/1.1\r\n${lines.join('')}\r\n`,
        );
        assert.deepEqual(site.errors, []);
        statuses.add(status);

        if (status !== 302 || 'host' in headers || 'x-forwarded-host' in headers) return;
        const [, location] = /^Location: (.*)\r$/m.exec(text);
        for (const page of ['http://shop.test/a', 'https://shop.test/a']) {
          assert.equal(new URL(location, page).hostname, 'shop.test');
        }
      });
      await fc.assert(property, {
        seed: 40 + site.mode,
        numRuns: Number(process.env.FUZZ_RUNS ?? 500),
      });
      assert.deepEqual([...statuses].sort(), [302, 400]);
    },
  );
});
