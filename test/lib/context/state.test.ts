import Koa from '../../../lib/application';
import { clientOf } from '../../support/contexts';

describe('ctx.state', () => {
  it('passes data downstream, and starts empty for each request', async () => {
    const app = new Koa()
      .use((ctx, next) => {
        ctx.state[ctx.path] = true;
        return next();
      })
      .use(function* () {
        this.body = this.state;
      });
    await clientOf(app).get('/a').expect({ '/a': true });
    await clientOf(app).get('/b').expect({ '/b': true });
  });
});
