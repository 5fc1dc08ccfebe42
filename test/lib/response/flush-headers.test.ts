import { Readable } from 'node:stream';
import { serve } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('response.flushHeaders', () => {
  const flushing = (body) => (ctx) => {
    Object.assign(ctx, { status: 202, type: 'text' }).flushHeaders();
    Object.assign(ctx, { status: 500, body: body(ctx) });
  };

  inEveryMode('sends the head now, and a body that is set later', (compat) =>
    serve(
      flushing((ctx) => `sent: ${ctx.headerSent}`),
      { compat },
    )
      .get('/')
      .expect(202, 'sent: true'),
  );

  inEveryMode('sends a stream that is set later', (compat) =>
    serve(
      flushing(() => Readable.from(['a', 'b'])),
      { compat },
    )
      .get('/')
      .expect(202, 'ab'),
  );
});
