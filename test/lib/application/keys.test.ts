import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { contextFor } from '../../support/contexts';

describe('app.keys', () => {
  function sign(keys) {
    const ctx = contextFor();
    ctx.app.keys = keys;
    ctx.cookies.set('size', 'm', { signed: true });
    return ctx.response.get('Set-Cookie')[1].split(';')[0];
  }

  it('can be a list that is set after the app is made', () => {
    const signature = createHmac('sha1', 'a key').update('size=m').digest('base64url');
    assert.equal(sign(['a key']), `size.sig=${signature}`);
  });

  it('can be a Keygrip or another signer', () => {
    assert.equal(sign({ sign: (data) => data.length }), 'size.sig=6');
  });
});
