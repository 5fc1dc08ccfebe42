'use strict';

/** Reads all that a client can influence, and then answers with a redirect that it can too. */
module.exports = function readEverything(ctx) {
  Object.assign(ctx, { status: 200, etag: 'v1', lastModified: new Date(0) });
  for (const name in ctx.request) void ctx.request[name];
  ctx.is('json', 'text/*', 'multipart');
  ctx.accepts('html', 'json');
  ctx.acceptsEncodings('gzip');
  ctx.acceptsCharsets('utf-8');
  ctx.acceptsLanguages('en');
  for (const list of ['accepts', 'acceptsEncodings', 'acceptsCharsets', 'acceptsLanguages']) {
    ctx[list]();
  }
  ctx.cookies.get('a');
  ctx.cookies.get('a', { signed: true });
  JSON.stringify(ctx);
  ctx.back('/home');
};

module.exports.HEADERS = `host x-forwarded-host x-forwarded-proto x-forwarded-for origin referer
  cookie content-type accept accept-encoding accept-charset accept-language if-none-match
  if-modified-since cache-control`.split(/\s+/);
