import { serve } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('ctx.respond', () => {
  function answerLater(ctx) {
    Object.assign(ctx, { respond: false, status: 202, body: 'lost' });
    setImmediate(() => ctx.res.end('mine'));
  }

  inEveryMode('leaves the response to the middleware when false', (compat) =>
    serve(answerLater, { compat }).get('/').expect(202, 'mine'),
  );

  inEveryMode('does not stop an error from being answered', (compat) =>
    serve((ctx) => Object.assign(ctx, { respond: false }).throw(409), { compat })
      .get('/')
      .expect(409),
  );
});
