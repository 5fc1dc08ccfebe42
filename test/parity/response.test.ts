import { createReadStream } from 'node:fs';
import { Readable, Stream } from 'node:stream';
import { createGzip } from 'node:zlib';
import { compare } from './compare';
import { attempt } from './exchange';
import { readResponse } from './readers';

/** Middleware that assigns each object to the context or calls each function, then reads it all. */
const steps =
  (...list) =>
  (ctx) => {
    for (const step of list) {
      if (typeof step === 'function') step(ctx);
      else Object.assign(ctx, step);
    }
    return readResponse(ctx);
  };

const call =
  (method, ...args) =>
  (ctx) =>
    ctx[method](...args);

const BODIES = {
  text: () => 'naïve ☃',
  'an empty string': () => '',
  HTML: () => ' \n<p>Hats</p>',
  'a Buffer': () => Buffer.from('bytes'),
  'an empty Buffer': () => Buffer.alloc(0),
  'an object': () => ({ name: 'café', sizes: [1, 2] }),
  'an array': () => [],
  'a number': () => 42,
  zero: () => 0,
  false: () => false,
  'a Date': () => new Date(0),
  'a Uint8Array': () => new Uint8Array([1, 2]),
  null: () => null,
  undefined: () => undefined,
  'a stream': () => Readable.from(['one ', 'two']),
  'an empty stream': () => Readable.from([]),
  'a file': () => createReadStream(__filename, { end: 40 }),
};

const SITUATIONS = {
  alone: (body) => steps(body),
  'for HEAD': (body) => ({ method: 'HEAD', run: steps(body) }),
  'after a status': (body) => steps({ status: 201 }, body),
  'before a status': (body) => steps(body, { status: 202 }),
  'after a 304': (body) => steps({ status: 304 }, body),
  'before a 204': (body) => steps(body, { status: 204 }),
  'after a type': (body) => steps({ type: 'csv' }, body),
  'in place of text': (body) => steps({ body: 'the first body' }, body),
  'in place of JSON': (body) => steps({ body: { first: true } }, body),
  'in place of null': (body) => steps({ body: null }, body),
};

for (const [name, situation] of Object.entries(SITUATIONS)) {
  const scenarios = Object.entries(BODIES).map(([kind, make]) => [
    kind,
    situation((ctx) => (ctx.body = make())),
  ]);
  compare(`a body ${name}`, Object.fromEntries(scenarios));
}

compare('bodies', {
  none: steps(),
  'none, for HEAD': { method: 'HEAD', run: steps() },
  'JSON changed after it is set': steps({ body: { a: 1 } }, (ctx) => (ctx.body.b = 2)),
  'JSON with a wrong length': steps({ body: { a: 1 }, length: 99 }),
  'a stream with a length': steps((ctx) =>
    Object.assign(ctx, { length: 3, body: Readable.from('abc') }),
  ),
  'the same stream twice': steps((ctx) => {
    const body = Readable.from('abc');
    Object.assign(ctx, { body, length: 3 }, { body });
  }),
  'a stream through gzip': steps((ctx) => {
    ctx.body = Readable.from(['abc']);
    ctx.body = ctx.body.pipe(createGzip());
  }),
  'a stream from before Node 0.10'(ctx) {
    const stream = (ctx.body = Object.assign(new Stream(), { readable: true }));
    setImmediate(() => {
      stream.emit('data', 'old');
      stream.emit('end');
    });
  },
  'the request itself': { method: 'POST', body: 'echo', run: (ctx) => void (ctx.body = ctx.req) },
  'respond = false'(ctx) {
    Object.assign(ctx, { respond: false, body: 'ours' });
    setImmediate(() => ctx.res.end('mine'));
  },
  'a response that middleware ended': steps((ctx) => ctx.res.end('done'), {
    status: 201,
    body: 'late',
  }),
});

compare(
  'the bodies that Koa 3 added',
  {
    'a Blob': (ctx) => void (ctx.body = new Blob(['a,b'])),
    'a Blob with a type': (ctx) => void (ctx.body = new Blob(['a,b'], { type: 'text/csv' })),
    'a Blob, for HEAD': { method: 'HEAD', run: (ctx) => void (ctx.body = new Blob(['a,b'])) },
    'a web stream': (ctx) => void (ctx.body = new Blob(['a,b']).stream()),
    'a Response'(ctx) {
      ctx.body = new Response('made', { status: 201, headers: { 'X-Note': 'kept' } });
    },
    'a Response with no body': (ctx) => void (ctx.body = new Response(null, { status: 202 })),
    'a redirecting Response': (ctx) =>
      void (ctx.body = Response.redirect('http://shop.test/', 307)),
  },
  { since: 3 },
);

const refused = (members) => (ctx) => attempt(() => steps(members)(ctx));

compare('status and message', {
  ...Object.fromEntries(
    [200, 204, 205, 301, 304, 400, 404, 451, 500, 511].map((status) => [status, steps({ status })]),
  ),
  ...Object.fromEntries(
    [99, 299, 999, 1000, 200.5, '200', null].map((status) => [
      `the ${typeof status} ${status}`,
      refused({ status }),
    ]),
  ),
  'a message': steps({ status: 200, message: 'Fine' }),
  'a message, then a status': steps({ message: 'Fine', status: 201 }),
  'a message, then a body': steps({ message: 'Fine', body: 'x' }),
  'a status set on res': steps((ctx) => (ctx.res.statusCode = 202)),
  'a status set on res, then a body': steps((ctx) => (ctx.res.statusCode = 202), { body: 'x' }),
});

compare('headers', {
  'set, text': steps(call('set', 'X-Note', 'a')),
  'set, empty text': steps(call('set', 'X-Note', '')),
  'set, zero': steps(call('set', 'X-Note', 0)),
  'set, null': steps(call('set', 'X-Note', null)),
  'set, undefined': steps(call('set', 'X-Note', undefined)),
  'set, a list': steps(call('set', 'X-Note', ['a', 2])),
  'set, an object': steps(call('set', { 'X-Note': 1, 'X-Other': ['a', 'b'] })),
  'set, an object that inherits': steps(call('set', Object.create({ 'X-Note': 'a' }))),
  'set, nothing': steps(call('set', undefined), call('set', null)),
  'set, a bad name': steps(call('set', 'X Note', 'a')),
  'set, a line break': steps(call('set', 'X-Note', 'a\r\nb')),
  'set, one type in a list': (ctx) => {
    ctx.set('Content-Type', ['text/csv']);
    return ctx.response.get('Content-Type');
  },
  'set, two types': (ctx) => attempt(() => ctx.set('Content-Type', ['text/csv', 'text/html'])),
  append: steps(call('append', 'X-Note', 1), call('append', 'x-note', ['b', 'c'])),
  'append, to empty text': steps(call('set', 'X-Note', ''), call('append', 'X-Note', 'b')),
  remove: steps(call('set', 'X-Note', 'a'), call('remove', 'x-NOTE'), call('remove', 'Absent')),
  vary: steps(call('vary', 'Accept'), call('vary', 'accept, Origin')),
  'set on res': steps((ctx) => ctx.res.setHeader('X-Note', 5)),
  'removed from res': steps({ body: 'abc' }, (ctx) => ctx.res.removeHeader('Content-Length')),
  etag: steps({ etag: 'v1' }),
  'etag, weak': steps({ etag: 'W/"v1"' }),
  lastModified: steps({ lastModified: new Date(86_400_500) }),
  'lastModified, text': steps({ lastModified: '2020-02-02' }),
  ...Object.fromEntries(
    ['html', '.png', 'a.tar.gz', 'mjs', 'wav', 'Text/CSV', 'text/x; charset=latin1', 'what', '']
      .concat(null)
      .map((type) => [`type = ${type}`, steps({ body: 'x', type })]),
  ),
  'attachment, no name': steps(call('attachment')),
  'attachment, a path': steps(call('attachment', '/reports/q1.pdf'), { body: 'x' }),
  'attachment, a name beyond Latin-1': steps(call('attachment', 'счёт "1".csv')),
  'attachment, no extension': steps({ type: 'csv' }, call('attachment', 'README')),
});

const redirect = (headers, ...args) => ({ headers, run: steps(call('redirect', ...args)) });

compare('redirects', {
  'to a path': redirect({}, '/cart?a=1&b=2'),
  'to another site': redirect({}, 'HTTPS://Other.test:443/a/../b'),
  'to a relative URL': redirect({}, '../cart'),
  'for a client that takes no HTML': redirect({ accept: 'application/json' }, '/cart?a&b'),
  'back, to this site': redirect({ referer: 'http://shop.test/hats' }, 'back', '/else'),
  'back, to the fallback': redirect({}, 'back', '/else'),
  'back, to the root': redirect({}, 'back'),
  'after a 301': steps({ status: 301 }, call('redirect', '/cart')),
  'after a 304': steps({ status: 304 }, call('redirect', '/cart')),
  'after JSON': steps({ body: {} }, call('redirect', '/cart')),
  'with a body of its own': steps(call('redirect', '/cart'), { status: 303, body: 'See cart' }),
});

compare(
  'what Koa 2 added to a response',
  {
    has: (ctx) => [ctx.set('X-Note', ''), ctx.has('x-note'), ctx.response.has('Absent')],
    'the options of attachment': call('attachment', 'é.txt', { type: 'inline', fallback: 'e.txt' }),
    flushHeaders(ctx) {
      Object.assign(ctx, { status: 200, respond: false }).flushHeaders();
      Object.assign(ctx, { status: 500, type: 'html' }).vary('Accept');
      ctx.res.end('late');
      return [ctx.headerSent, ctx.status];
    },
  },
  { since: 2 },
);

const back = (referer, fallback) => ({
  headers: { accept: 'text/plain', ...(referer && { referer }) },
  run: call('back', fallback),
});

compare(
  'back',
  {
    'to this site': back('http://shop.test/hats?a=1', '/else'),
    'to a path': back('/hats', '/else'),
    'not to another site': back('http://other.test/', '/else'),
    'not to another port': back('http://shop.test:81/', '/else'),
    'to the root': back(undefined, undefined),
  },
  { since: 3 },
);
