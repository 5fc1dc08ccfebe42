import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

for (const name of ['header', 'headers']) {
  describe(`response.${name}`, () => {
    it('holds what was set here or on res, under lower-case names', () => {
      const { response, res } = contextFor();
      response.set('X-Till', '4');
      res.setHeader('X-Clerk', 'robot');
      assert.deepEqual({ ...response[name] }, { 'x-till': '4', 'x-clerk': 'robot' });
    });

    it('reads an imitation res that has no getHeaders', () => {
      const { response } = contextFor();
      response.res = { _headers: { 'x-till': '4' } };
      assert.deepEqual(response[name], { 'x-till': '4' });
      response.res = {};
      assert.deepEqual(response[name], {});
    });
  });
}
