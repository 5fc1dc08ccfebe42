import { serve } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('response.socket', () => {
  inEveryMode('is the connection that the request came on', (compat) =>
    serve((ctx) => (ctx.body = { same: ctx.response.socket === ctx.req.socket }), { compat })
      .get('/')
      .expect({ same: true }),
  );
});
