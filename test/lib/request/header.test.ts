import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

for (const name of ['header', 'headers']) {
  describe(`request.${name}`, () => {
    it("is Node's own object, so a change shows on both", () => {
      const { request, req } = contextFor({ headers: { dnt: '1' } });
      assert.equal(request[name], req.headers);
    });

    inEveryMode('can be replaced', (compat) => {
      const { request, req } = contextFor({ headers: { dnt: '1' } }, compat);
      request[name] = { 'x-till': '4' };
      assert.deepEqual(req.headers, { 'x-till': '4' });
      assert.equal(request.get('DNT'), '');
    });
  });
}
