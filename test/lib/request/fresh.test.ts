import { contextFor } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.fresh', () => {
  function fresh({ status = 200, ...request }, compat) {
    const ctx = contextFor(request, compat);
    Object.assign(ctx, { status, etag: 'v2', lastModified: '2020-02-02' });
    return ctx.request.fresh;
  }
  const matching = { 'if-none-match': '"v1", "v2"' };
  const since = (day) => ({ headers: { 'if-modified-since': new Date(day).toUTCString() } });

  table(fresh, {
    'is false without a condition': [{}, false],
    'is true when the client has the tag': [{ headers: matching }, true],
    'is false when it has another': [{ headers: { 'if-none-match': '"v1"' } }, false],
    'is true when nothing changed since its date': [since('2020-02-02'), true],
    'is false when something did': [since('2020-02-01'), false],
    'is false on a reload': [{ headers: { ...matching, 'cache-control': 'no-cache' } }, false],
    'applies to HEAD': [{ method: 'HEAD', headers: matching }, true],
    'does not apply to PUT': [{ method: 'PUT', headers: matching }, false],
    'stays true once the status is 304': [{ status: 304, headers: matching }, true],
    'is false for a redirect': [{ status: 302, headers: matching }, false],
  });
});
