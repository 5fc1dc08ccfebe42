import supertest from 'supertest';
import Koa from '../../lib/application';

/**
 * Sends one request through an app of these middleware. Gives what the stack resolved to or threw,
 * and all that was pushed to `ctx.log`.
 */
export async function runOn(app, middleware) {
  const outcome = { log: [] };
  app.context.log = outcome.log;
  app.use(function* (next) {
    try {
      outcome.result = yield next;
    } catch (error) {
      outcome.error = error;
    }
  });
  for (const fn of middleware) app.use(fn);
  await supertest(app.callback()).get('/');
  return outcome;
}

export const run = (...middleware) => runOn(new Koa(), middleware);
