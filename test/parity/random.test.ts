import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { MODES } from '../support/modes';
import { attempt, show, useExchange } from './exchange';
import { readRequest, readResponse } from './readers';
import { useTracedExchange } from './traced';

const RUNS = { seed: Number(process.env.SEED ?? 20), numRuns: Number(process.env.RUNS ?? 250) };

const oneOf = fc.constantFrom;
const STREAM = Symbol('a new stream');

const assign = (member, ...values) => oneOf(...values).map((value) => ({ member, value }));
const call = (method, ...args) => fc.tuple(...args).map((args) => ({ method, args }));
const headerName = oneOf('X-Note', 'x-note', 'Vary', 'ETag', 'Location');
const headerValue = oneOf('a', 'b', '', 0, 7, null, undefined, ['a', 1], []);

const bodyStep = assign(
  'body',
  '',
  'é',
  '<p>',
  Buffer.from('ab'),
  { a: 1 },
  0,
  null,
  undefined,
  STREAM,
);
const step = fc.oneof(
  { weight: 4, arbitrary: bodyStep },
  { weight: 2, arbitrary: assign('status', 200, 201, 204, 205, 299, 301, 304, 404, 500, '200') },
  assign('type', 'json', 'html', 'js', 'application/hal+json', 'text/x; a=b', 'what', null),
  assign('message', 'Fine', ''),
  assign('etag', 'v1', 'W/"v1"'),
  assign('lastModified', new Date(0), '2020-02-02'),
  call('set', headerName, headerValue),
  call('append', headerName, headerValue),
  call('remove', oneOf('X-Note', 'Content-Type', 'Content-Length')),
  call('vary', oneOf('Accept', 'Origin, accept', '*')),
  call('throw', oneOf(400, 503, 'no stock'), oneOf('no size', 409, { expose: true })),
  call('attachment', oneOf(undefined, 'a.png', 'b.js', 'c')),
  call(
    'redirect',
    oneOf('/a?b&c', 'back', 'http://Other.test', 'back/'),
    oneOf(undefined, '/else'),
  ),
);

function perform(ctx, { member, value, method, args }) {
  if (method) return ctx[method](...args);
  // Koa 3 would send `null` under the last body's length, and garble the connection.
  if (member === 'body' && value == null && ctx.type.includes('json')) ctx.remove('Content-Length');
  ctx[member] = value === STREAM ? Readable.from(['one', 'two']) : value;
}

const responses = fc.record({
  method: oneOf('GET', 'GET', 'HEAD'),
  headers: fc.record(
    { accept: oneOf('text/plain'), referer: oneOf('/from') },
    { requiredKeys: [] },
  ),
  steps: fc.array(step, { maxLength: 7 }),
});

const textOf = (...pieces) =>
  fc.array(oneOf(...pieces), { maxLength: 7 }).map((chosen) => chosen.join(''));
const listOf = (...pieces) => textOf(...pieces, '*', ',', ', ', ';q=0', ';q=0.5');
const hosts = textOf('shop', 'Test', '.', '.', ':', '80', '192.0.2.1', ', ', '-');

const requests = fc.record({
  method: oneOf('GET', 'HEAD', 'POST', 'PUT'),
  path: textOf(...'/ab?=&+#.;[]', '%20', '%C3%A9', '%zz', '%').map((rest) => `/${rest}`),
  settings: fc.record({ proxy: fc.boolean(), subdomainOffset: fc.nat(3) }),
  headers: fc.record(
    {
      host: hosts.map((rest) => `a${rest}`),
      origin: oneOf('https://caller.test', 'null', ''),
      referer: oneOf('/from', ''),
      'x-forwarded-host': hosts,
      'x-forwarded-proto': textOf('https', 'HTTP', ',', ' '),
      'x-forwarded-for': textOf('192.0.2.1', '::1', 'unknown', ',', ' '),
      'content-type': fc
        .tuple(
          oneOf('text/html', 'Application/JSON', 'multipart/mixed', 'a/b+json', 'text', ''),
          textOf('; charset=utf-8', ';CHARSET="Latin1"', ';a=b', ';', ' ', '"', ', text/plain'),
        )
        .map((parts) => parts.join('')),
      accept: listOf('text/html', 'text/*', '*/*', 'application/json', 'image/png'),
      'accept-encoding': listOf('gzip', 'br', 'identity'),
      'accept-charset': listOf('utf-8', 'latin1'),
      'accept-language': listOf('nl', 'fr-BE', 'en'),
    },
    { requiredKeys: [] },
  ),
});

describe('parity: random scenarios', () => {
  const { onStock, onKoexist } = useExchange();
  const traced = useTracedExchange();

  function agree(mode, arbitrary, scenarioOf) {
    const property = fc.asyncProperty(arbitrary, async (given) => {
      const expected = await onStock(mode, scenarioOf(given));
      assert.deepEqual(await onKoexist(mode, scenarioOf(given)), expected);
    });
    return fc.assert(property, RUNS);
  }

  for (const mode of MODES) {
    it(`mode ${mode} builds a response as Koa ${mode} does`, () =>
      agree(mode, responses, ({ steps, ...request }) => ({
        ...request,
        run: (ctx) =>
          steps.map((step) => [attempt(() => perform(ctx, step)), show(readResponse(ctx))]),
      })));

    it(`mode ${mode} reads a request as Koa ${mode} does`, () =>
      agree(mode, requests, (request) => ({ ...request, run: readRequest })));
  }

  for (const mode of [1, 2]) {
    it(`mode ${mode} sends what mode 3 does, unless the trace says otherwise`, () => {
      const property = fc.asyncProperty(responses, async ({ steps, ...request }) => {
        const run = (ctx) => steps.map((step) => attempt(() => perform(ctx, step)));
        const { answer, ids } = await traced(mode, { ...request, run });
        if (ids.length === 0) assert.deepEqual(answer, await onKoexist(3, { ...request, run }));
      });
      return fc.assert(property, RUNS);
    });
  }
});
