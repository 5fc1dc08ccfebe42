import Koa from '../../../lib/application';
import { clientOf } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('the compose option', () => {
  inEveryMode('makes the function that runs the middleware', (compat) => {
    const backwards = (middleware) => async (ctx) => {
      ctx.body = [];
      for (const fn of [...middleware].reverse()) await fn(ctx, async () => {});
    };
    const app = new Koa({ compat, compose: backwards })
      .use((ctx) => ctx.body.push('a'))
      .use(function* () {
        this.body.push('b');
      });
    return clientOf(app).get('/').expect(['b', 'a']);
  });
});
