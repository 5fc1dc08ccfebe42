import sinon from 'sinon';
import type { BehaviourId } from '../../compat/behaviours';
import { attempt, type Scenario } from './exchange';

/** A scenario that shows one difference and no other, with what Koa 1, 2 and 3 answer. */
interface Probe extends Scenario {
  /** Picks the part of the answer that differs. The default is what `run` returned. */
  see?(answer): unknown;
  answers: [unknown, unknown, unknown];
}

const status = (answer) => answer.status;
const body = (answer) => answer.body;
const header = (name) => (answer) => answer.headers[name];
const failing = (members) => () => Promise.reject(Object.assign(new Error('failed'), members));

function countLogCalls(ctx) {
  const log = sinon.stub(console, 'error');
  ctx.app.onerror(new Error('failed'));
  log.restore();
  return log.callCount;
}

export const PROBES: Record<BehaviourId, Probe> = {
  origin: {
    headers: { origin: 'https://caller.test' },
    run: (ctx) => ctx.origin,
    answers: ['http://shop.test', 'http://shop.test', 'https://caller.test'],
  },
  ip: {
    settings: { proxy: true },
    headers: { 'x-forwarded-for': '192.0.2.1' },
    run(ctx) {
      void ctx.ip;
      ctx.headers['x-forwarded-for'] = '192.0.2.2';
      return ctx.ip;
    },
    answers: ['192.0.2.2', '192.0.2.1', '192.0.2.1'],
  },
  protocolCase: {
    settings: { proxy: true },
    headers: { 'x-forwarded-proto': 'HTTPS' },
    run: (ctx) => `${ctx.protocol} ${ctx.secure}`,
    answers: ['HTTPS false', 'HTTPS false', 'https true'],
  },
  requestLength: {
    run(ctx) {
      ctx.headers['content-length'] = 'many';
      return ctx.request.length;
    },
    answers: [0, 0, undefined],
  },
  query: {
    run(ctx) {
      ctx.query = { q: 'red hat' };
      return `${ctx.url} ${ctx.query instanceof Object}`;
    },
    answers: ['/?q=red%20hat false', '/?q=red%20hat false', '/?q=red+hat true'],
  },
  cookieQuotes: {
    headers: { cookie: 'size="xl"' },
    run: (ctx) => ctx.cookies.get('size'),
    answers: ['"xl"', 'xl', 'xl'],
  },
  cookieOptions: {
    run: (ctx) =>
      attempt(() => ctx.cookies.set('size', 'm', { domain: 'localhost:3000' }) && 'set'),
    answers: ['set', 'threw', 'threw'],
  },
  typeMatching: {
    method: 'POST',
    body: '{}',
    headers: { 'content-type': 'application/json;' },
    run: (ctx) => ctx.is('json'),
    answers: [false, false, 'json'],
  },

  throwArguments: {
    run: (ctx) => ctx.throw('no name', 400),
    see: status,
    answers: [400, 400, 500],
  },
  enoentStatus: { run: failing({ code: 'ENOENT' }), see: status, answers: [404, 404, 500] },
  errorStatusCode: { run: failing({ statusCode: 409 }), see: status, answers: [500, 409, 409] },
  nonErrorMessage: {
    run: () => Promise.reject({ id: 7 }),
    see: (answer) => answer.errors[0].message.replace('non-error thrown: ', ''),
    answers: ['[object Object]', '{"id":7}', '{"id":7}'],
  },
  testLogging: {
    settings: { env: 'test' },
    run: (ctx) => countLogCalls(ctx) > 0,
    answers: [false, true, true],
  },
  errorLogFormat: { settings: { env: 'production' }, run: countLogCalls, answers: [3, 1, 1] },

  redirectBack: {
    headers: { referer: '/cart' },
    run: (ctx) => ctx.redirect('back'),
    see: header('location'),
    answers: ['/cart', '/cart', 'back'],
  },
  redirectLink: {
    run: (ctx) => ctx.redirect('/cart'),
    see: body,
    answers: [
      'Redirecting to <a href="/cart">/cart</a>.',
      'Redirecting to /cart.',
      'Redirecting to /cart.',
    ],
  },
  redirectUrl: {
    run: (ctx) => ctx.redirect('http://Shop.test:80'),
    see: header('location'),
    answers: ['http://Shop.test:80', 'http://shop.test/', 'http://shop.test/'],
  },

  unknownStatus: { run: (ctx) => attempt(() => (ctx.status = 299)), answers: ['threw', 299, 299] },
  emptyBody: {
    run: (ctx) => void Object.assign(ctx, { body: null, status: 200 }),
    see: (answer) => `${answer.headers['content-length']}:${answer.body}`,
    answers: ['2:OK', 'undefined:', '0:'],
  },
  http2Body: { over: 'HTTP/2', see: body, answers: ['Not Found', '404', '404'] },
  jsonNull: {
    run: (ctx) => void Object.assign(ctx, { type: 'json', body: null }),
    see: (answer) => `${answer.status}:${answer.body}`,
    answers: ['204:', '204:', '404:null'],
  },
  jsonType: {
    run: (ctx) => Object.assign(ctx, { type: 'application/hal+json', body: {} }).type,
    answers: ['application/json', 'application/json', 'application/hal+json'],
  },
  attachmentType: {
    run(ctx) {
      ctx.type = 'text';
      ctx.attachment('logo.png');
      return ctx.type;
    },
    answers: ['image/png', 'image/png', 'text/plain'],
  },
  mimeTypes: {
    run: (ctx) => Object.assign(ctx, { type: 'js' }).type,
    answers: ['application/javascript', 'application/javascript', 'text/javascript'],
  },
  missingHeader: { run: (ctx) => ctx.response.get('X-Absent'), answers: ['', '', undefined] },
  headerValues: {
    run(ctx) {
      ctx.set('X-Stock', 5);
      return ctx.response.get('X-Stock');
    },
    answers: ['5', '5', 5],
  },
  chunkedLength: {
    run(ctx) {
      ctx.set('Transfer-Encoding', 'chunked');
      ctx.length = 9;
      ctx.remove('Transfer-Encoding');
      return ctx.res.hasHeader('Content-Length');
    },
    answers: [true, false, false],
  },
  headLength: {
    method: 'HEAD',
    run(ctx) {
      ctx.body = 'four';
      ctx.remove('Content-Length');
    },
    see: header('content-length'),
    answers: [undefined, '4', '4'],
  },
  sentHeaders: {
    run(ctx) {
      ctx.status = 200;
      ctx.res.write('early ');
      ctx.body = 'body';
      setImmediate(() => ctx.res.writableEnded || ctx.res.end('late'));
    },
    see: body,
    answers: ['early late', 'early body', 'early body'],
  },
};
