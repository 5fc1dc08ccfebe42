/** A well-known package of the Koa 1 era. */
export interface Replacement {
  /** Its first major version for async middleware, if it has one. */
  modernFrom?: number;
  /** What to install, as npm takes it. */
  use: string;
}

export const REPLACEMENTS: Readonly<Record<string, Replacement>> = {
  kcors: { modernFrom: 2, use: '@koa/cors@5' },
  'koa-basic-auth': { modernFrom: 2, use: 'koa-basic-auth@4' },
  'koa-body': { modernFrom: 2, use: 'koa-body@8' },
  'koa-bodyparser': { modernFrom: 3, use: 'koa-bodyparser@4' },
  'koa-compose': { modernFrom: 3, use: 'koa-compose@4' },
  'koa-compress': { modernFrom: 2, use: 'koa-compress@5' },
  'koa-conditional-get': { modernFrom: 2, use: 'koa-conditional-get@3' },
  'koa-cors': { use: '@koa/cors@5' },
  'koa-csrf': { modernFrom: 3, use: 'koa-csrf@5' },
  'koa-etag': { modernFrom: 3, use: 'koa-etag@5' },
  'koa-favicon': { modernFrom: 2, use: 'koa-favicon@2' },
  'koa-generic-session': { modernFrom: 2, use: 'koa-generic-session@2' },
  'koa-gzip': { use: 'koa-compress@5' },
  'koa-helmet': { modernFrom: 2, use: 'koa-helmet@9' },
  'koa-json': { modernFrom: 2, use: 'koa-json@2' },
  'koa-jwt': { modernFrom: 2, use: 'koa-jwt@4' },
  'koa-logger': { modernFrom: 2, use: 'koa-logger@4' },
  'koa-mount': { modernFrom: 2, use: 'koa-mount@4' },
  'koa-passport': { modernFrom: 2, use: 'koa-passport@6' },
  'koa-pug': { modernFrom: 4, use: 'koa-pug@5' },
  'koa-ratelimit': { modernFrom: 3, use: 'koa-ratelimit@6' },
  'koa-response-time': { modernFrom: 2, use: 'koa-response-time@2' },
  'koa-route': { modernFrom: 3, use: 'koa-route@4' },
  'koa-router': { modernFrom: 6, use: '@koa/router@15' },
  'koa-session': { modernFrom: 5, use: 'koa-session@7' },
  'koa-static': { modernFrom: 3, use: 'koa-static@5' },
  'koa-static-cache': { modernFrom: 4, use: 'koa-static-cache@5' },
  'koa-views': { modernFrom: 5, use: 'koa-views@8' },
};
