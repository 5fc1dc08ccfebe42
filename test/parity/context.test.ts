import { inspect } from 'node:util';
import { compare } from './compare';

const error = (members?) => Object.assign(new Error('out of hats'), members);
const throwing = (make) => () => Promise.reject(make());
const raising = (members?) => throwing(() => error(members));

compare('ctx.throw', {
  nothing: (ctx) => ctx.throw(),
  'a status': (ctx) => ctx.throw(403),
  'a message': (ctx) => ctx.throw('secret'),
  'a 4xx and a message': (ctx) => ctx.throw(422, 'no size'),
  'a 5xx and a message': (ctx) => ctx.throw(503, 'secret'),
  'an unknown 4xx': (ctx) => ctx.throw(499, 'gone away'),
  'a message, then a status': (ctx) => ctx.throw('no size', 422),
  'an error': (ctx) => ctx.throw(error()),
  'an error with a status': (ctx) => ctx.throw(error({ status: 410 })),
  'a status, then an error': (ctx) => ctx.throw(409, error()),
  'a status, then an error with another': (ctx) => ctx.throw(409, error({ status: 410 })),
  'an error, then a status': (ctx) => ctx.throw(error(), 409),
  'members, then a status': (ctx) => ctx.throw({ expose: false }, 409),
  'two statuses': (ctx) => ctx.throw(400, 401),
  'an undefined message': (ctx) => ctx.throw(400, undefined),
  'a null message': (ctx) => ctx.throw(400, null),
  'a boolean': (ctx) => ctx.throw(400, 'no size', true),
  'a status as text': (ctx) => ctx.throw('404'),
  unbound: (ctx) => Promise.reject(409).catch(ctx.throw),
  members: (ctx) => ctx.throw(500, 'shown', { expose: true, status: 400, headers: { A: 'b' } }),
});

compare('ctx.assert', {
  passing: (ctx) => ctx.assert(1, 400),
  'no status': (ctx) => ctx.assert(false),
  'a status': (ctx) => ctx.assert(0, 401),
  'a status, a message and members': (ctx) =>
    ctx.assert('', 401, 'Log in', { headers: { A: 'b' } }),
  'a message, then a status': (ctx) => ctx.assert(null, 'Log in', 401),
  'an argument too many': (ctx) => ctx.assert(false, 401, 'Log in', {}, 'ignored'),
  fail: (ctx) => ctx.assert.fail(409, 'taken'),
  ok: (ctx) => ctx.assert.ok(false, 409, 'taken'),
  ...Object.fromEntries(
    ['equal', 'notEqual', 'strictEqual', 'notStrictEqual', 'deepEqual', 'notDeepEqual'].flatMap(
      (name) => [
        [`${name} of 1 and '1'`, (ctx) => ctx.assert[name](1, '1', 409, name)],
        [`${name} of [1] and ['1']`, (ctx) => ctx.assert[name]([1], ['1'], 409, name)],
      ],
    ),
  ),
});

compare('errors', {
  plain: raising(),
  'a status': raising({ status: 409 }),
  exposed: raising({ status: 409, expose: true }),
  'a status as text': raising({ status: '409' }),
  'an unknown status': raising({ status: 799 }),
  'a status that is no error': raising({ status: 302, headers: { Location: '/login' } }),
  // Over HTTP/2, stock Koa writes a body for it and reports Node's refusal.
  'a status with no body': { over: 'HTTP', run: raising({ status: 304 }) },
  statusCode: raising({ statusCode: 409 }),
  'status and statusCode': raising({ status: 410, statusCode: 409 }),
  ENOENT: raising({ code: 'ENOENT' }),
  'ENOENT and a status': raising({ code: 'ENOENT', status: 403 }),
  headers: raising({ status: 429, headers: { 'Retry-After': 5, Link: ['<a>', '<b>'] } }),
  'a type and a length among its headers': raising({
    headers: { 'Content-Type': 'text/html', 'Content-Length': 1 },
  }),
  'for HEAD': { method: 'HEAD', run: raising({ status: 409 }) },
  'a string': throwing(() => 'out of hats'),
  'a number': throwing(() => 404),
  'an object with a status': throwing(() => ({ status: 404, message: 'gone' })),
  'after headers, a message and a body'(ctx) {
    ctx.set('X-Note', 'dropped');
    ctx.cookies.set('dropped', 'too');
    Object.assign(ctx, { body: { a: 1 }, message: 'Fine' });
    throw error();
  },
  'after the response ended'(ctx) {
    ctx.res.end('done');
    throw error({ status: 409 });
  },
  'handed to ctx.onerror': (ctx) => ctx.onerror(error({ status: 409 })),
  'null, handed to ctx.onerror': (ctx) => ctx.onerror(null),
});

const settings = { keys: ['new key', 'old key'] };
const setCookie = (...args) => ({ settings, run: (ctx) => void ctx.cookies.set(...args) });

compare('cookies', {
  get: {
    headers: { cookie: 'a=1; b="2"; c="; d=%20' },
    run: (ctx) => [...'abcde'].map((name) => ctx.cookies.get(name)),
  },
  'get, with a wrong signature': {
    settings,
    headers: { cookie: 'a=1; a.sig=forged' },
    run: (ctx) => ctx.cookies.get('a', { signed: true }),
  },
  'get, quoted and signed': {
    settings,
    run(ctx) {
      ctx.cookies.set('a', '"1"', { signed: true });
      const pairs = ctx.response.get('Set-Cookie').map((cookie) => cookie.split(';')[0]);
      ctx.headers.cookie = pairs.join('; ');
      return ctx.cookies.get('a', { signed: true });
    },
  },
  set: setCookie('a', '1'),
  'set, signed': setCookie('a', '1', { signed: true }),
  'set, with attributes': setCookie('a', '1', {
    domain: 'shop.test',
    path: '/cart',
    expires: new Date('2040-01-01'),
    httpOnly: false,
    sameSite: 'lax',
  }),
  'set, to nothing': setCookie('a', null),
  'set, secure over HTTP': setCookie('a', '1', { secure: true }),
  'set, behind an HTTPS proxy': {
    settings: { proxy: true },
    headers: { 'x-forwarded-proto': 'https' },
    run: (ctx) => void ctx.cookies.set('a', '1'),
  },
  'set, signed without keys': (ctx) => void ctx.cookies.set('a', '1', { signed: true }),
  'set, with a space': setCookie('a', 'one two'),
  'set, for a host with a port': setCookie('a', '1', { domain: 'localhost:3000', signed: true }),
  'set, for a path beyond ASCII': setCookie('a', '1', { path: '/<b>', domain: 'shop.test' }),
  'set, with a maxAge of NaN': setCookie('a', '1', { maxAge: NaN }),
  'set, with a maxAge as text': setCookie('a', '1', { maxAge: 'session' }),
  'set, to nothing with such a maxAge': setCookie('a', null, { maxAge: Infinity }),
});

compare('a context', {
  state: (ctx) => ctx.state,
  'names that are left free': (ctx) => [ctx.context, ctx.respond, ctx.params, ctx.request.body],
  toJSON: (ctx) => ctx.toJSON(),
  inspect: (ctx) => [ctx.inspect(), ctx.app.inspect(), ctx.request.inspect()],
  'response.inspect': (ctx) => Object.assign(ctx, { body: 'x' }).response.inspect(),
  JSON: (ctx) => JSON.stringify(ctx),
});

compare('util.inspect', { 'a context': (ctx) => inspect(ctx, { depth: 5 }) }, { since: 2 });
