import type { IncomingMessage, ServerResponse } from 'node:http';
import { boundOnerror } from './errors/fail';
import type Application from './types/application';
import type { Context, Request, Response } from './types/internal';

type Prototypes = Pick<Application, 'context' | 'request' | 'response'>;

export interface ContextFactory {
  /** False once a framework has replaced one of the app's three prototypes. */
  suits(app: Prototypes): boolean;
  create(app: Application, req: IncomingMessage, res: ServerResponse): Context;
}

/**
 * Makes the three objects of a request. Unlike `Object.create`, a constructor lets V8 give each
 * object room for all of its fields at once.
 */
export function contextFactory(prototypes: Prototypes): ContextFactory {
  const { context, request, response } = prototypes;
  const BlankContext = blank<Context>(context, function Context() {});
  const BlankRequest = blank<Request>(request, function Request() {});
  const BlankResponse = blank<Response>(response, function Response() {});

  return {
    suits: (app) => app.context === context && app.request === request && app.response === response,

    create(app, req, res) {
      const ctx = new BlankContext();
      const request = (ctx.request = new BlankRequest());
      const response = (ctx.response = new BlankResponse());
      ctx.app = request.app = response.app = app;
      ctx.req = request.req = response.req = req;
      ctx.res = request.res = response.res = res;
      ctx.originalUrl = request.originalUrl = req.url as string;
      ctx.state = {};
      ctx.onerror = boundOnerror(ctx);
      request.ctx = ctx;
      request.response = response;
      response.ctx = ctx;
      response.request = request;
      response._body = undefined;
      response._explicitStatus = false;
      return ctx;
    },
  };
}

function blank<T>(prototype: object, constructor: () => void): new () => T {
  constructor.prototype = prototype;
  return constructor as unknown as new () => T;
}
