import { attempt } from './exchange';

const read = (object, names: string) =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, attempt(() => object[name])]));

const SHARED_BY_CONTEXT = `header headers url originalUrl origin href method path query querystring
  search host hostname fresh stale idempotent protocol secure ip ips subdomains`;

/** All that every version of Koa can say about a request, through both of its names. */
export function readRequest(ctx) {
  const { request } = ctx;
  const ask = (method, ...calls) => calls.map((args) => attempt(() => ctx[method](...args)));
  return {
    context: read(ctx, SHARED_BY_CONTEXT),
    request: read(request, `${SHARED_BY_CONTEXT} charset length type`),
    json: request.toJSON(),
    socket: ctx.socket === ctx.req.socket,
    get: ask('get', ['HOST'], ['Referrer'], ['referer'], ['absent']),
    is: ask(
      'is',
      [],
      ['json'],
      ['html', 'text/*'],
      [['urlencoded', 'multipart', '+json']],
      [[]],
      ['js', '*/*'],
    ),
    accepts: ask('accepts', [], ['html'], ['png', 'json', 'text/plain'], [['xml', 'js']]),
    encodings: ask('acceptsEncodings', [], ['gzip', 'br'], [['identity']]),
    charsets: ask('acceptsCharsets', [], ['latin1', 'utf-8'], [['utf-16']]),
    languages: ask('acceptsLanguages', [], ['fr', 'nl'], [['en-GB']]),
  };
}

/** All that every version of Koa can say about a response so far. */
export function readResponse(ctx) {
  const { response } = ctx;
  return {
    ...read(ctx, 'status message length type lastModified etag headerSent writable'),
    header: { ...response.header },
    body: typeof ctx.body?.pipe === 'function' ? 'a stream' : ctx.body,
    get: [response.get('Content-Length'), response.get('x-note')],
    is: [response.is(), response.is('json', 'html', 'js'), response.is(['text/*'])],
  };
}
