import delegate from 'delegates';
import { inspect } from 'node:util';
import { matched } from '../compat/adapter/adapt';
import { answerWithError } from './errors/answer';
import { assert } from './errors/assert';
import { createError } from './errors/http-errors';
import { createCookies } from './http/cookies';
import type Application from './types/application';
import type { Context } from './types/internal';

/** What every `ctx` inherits, through its app's `context`. */
const context: Partial<Context> & ThisType<Context> & { [inspect.custom](): unknown } = {
  assert,

  throw(...args: unknown[]): never {
    // Koa's own uses no `this`, so it is passed around unbound: `promise.catch(ctx.throw)`.
    throw createError(args, this?.app?.behaviours?.throwArguments ?? 1);
  },

  onerror(error) {
    // So that it can be passed as a Node-style callback.
    if (error != null) answerWithError(this, error);
  },

  get cookies() {
    return (this._cookies ??= createCookies(this));
  },

  set cookies(cookies) {
    this._cookies = cookies;
  },

  toJSON() {
    return {
      request: this.request.toJSON(),
      response: this.response.toJSON(),
      app: this.app.toJSON(),
      originalUrl: this.originalUrl,
      req: '<original node req>',
      res: '<original node res>',
      socket: '<original node socket>',
    };
  },

  inspect() {
    // A prototype has no request to show.
    return this.request ? this.toJSON() : this;
  },

  [inspect.custom]() {
    return this.inspect();
  },

  // The aliases of `delegates` all share one function, which V8 cannot tune to any one name. So
  // those that each request goes through are written out.

  get body() {
    return this.response.body;
  },
  set body(body) {
    this.response.body = body;
  },
  get status() {
    return this.response.status;
  },
  set status(status) {
    this.response.status = status;
  },
  get length() {
    return this.response.length;
  },
  set length(length) {
    this.response.length = length;
  },
  get method() {
    return this.request.method;
  },
  set method(method) {
    this.request.method = method;
  },
  get path() {
    return this.request.path;
  },
  set path(path) {
    this.request.path = path;
  },
  get writable() {
    return this.response.writable;
  },
};

// prettier-ignore
const ALIASES = {
  request: {
    method: ['get', 'is', 'accepts', 'acceptsEncodings', 'acceptsCharsets', 'acceptsLanguages'],
    access: ['url', 'URL', 'query', 'querystring', 'search', 'accept', 'idempotent', 'socket'],
    getter: [
      'header', 'headers', 'origin', 'href', 'host', 'hostname', 'subdomains',
      'protocol', 'secure', 'ip', 'ips', 'fresh', 'stale',
    ],
  },
  response: {
    method: ['has', 'set', 'append', 'remove', 'vary', 'redirect', 'back', 'attachment', 'flushHeaders'],
    access: ['message', 'type', 'lastModified', 'etag'],
    getter: ['headerSent'],
  },
};

for (const [target, { method, access, getter }] of Object.entries(ALIASES)) {
  const aliases = delegate(context, target);
  for (const name of method) aliases.method(name);
  for (const name of access) aliases.access(name);
  for (const name of getter) aliases.getter(name);
}

matched.addToPrototype(context);

export = context as Application.BaseContext;
