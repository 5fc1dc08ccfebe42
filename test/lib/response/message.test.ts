import assert from 'node:assert/strict';
import { afterwards, serve } from '../../support/contexts';
import { inEveryMode, table } from '../../support/modes';

describe('response.message', () => {
  table(
    afterwards((response) => response.message),
    {
      'is the phrase of the status': [(response) => (response.status = 410), 'Gone'],
      'follows a status set on res': [(response) => (response.res.statusCode = 410), 'Gone'],
      'is reset by a new status': [
        (response) => Object.assign(response, { message: 'Sold', status: 410 }),
        'Gone',
      ],
    },
  );

  inEveryMode('goes in the status line and the default body', async (compat) => {
    const client = serve((ctx) => Object.assign(ctx, { status: 410, message: 'Sold' }), { compat });
    const { res } = await client.get('/').expect(410, 'Sold');
    assert.equal(res.statusMessage, 'Sold');
  });
});
