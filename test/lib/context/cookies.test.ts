import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { inspect } from 'node:util';
import { contextFor } from '../../support/contexts';
import { byMode, inEveryMode, table } from '../../support/modes';

describe('ctx.cookies', () => {
  const keys = ['new key', 'old key'];
  const signature = (key) => createHmac('sha1', key).update('size=m').digest('base64url');
  const written = (ctx) => ctx.res.getHeader('Set-Cookie');

  describe('get', () => {
    const get = ([cookie, options], compat) =>
      contextFor({ keys, headers: { cookie } }, compat).cookies.get('size', options);

    table(get, {
      'finds a cookie by name': [['a=1; size=m; b=2'], 'm'],
      'is undefined for a missing one': [['shoesize=9'], undefined],
      'keeps quotes only in mode 1': [['size="m"'], byMode('"m"', 'm', 'm')],
      'checks a signature': [[`size=m; size.sig=${signature('new key')}`, { signed: true }], 'm'],
      'refuses a wrong one': [
        [`size=l; size.sig=${signature('new key')}`, { signed: true }],
        undefined,
      ],
      'refuses a missing one': [['size=m', { signed: true }], undefined],
    });

    inEveryMode('accepts an older key, and signs again with the newest', (compat) => {
      const cookie = `size=m; size.sig=${signature('old key')}`;
      const ctx = contextFor({ keys, headers: { cookie } }, compat);
      assert.equal(ctx.cookies.get('size', { signed: true }), 'm');
      assert.deepEqual(written(ctx), [`size.sig=${signature('new key')}; path=/; httponly`]);
    });
  });

  describe('set', () => {
    function set([request, options], compat) {
      const ctx = contextFor(request, compat);
      ctx.cookies.set('size', 'm', options);
      return written(ctx);
    }

    table(set, {
      'is httponly by default': [[{}], ['size=m; path=/; httponly']],
      'takes the newer attributes': [
        [{}, { httpOnly: false, priority: 'high', partitioned: true }],
        ['size=m; path=/; priority=high; partitioned'],
      ],
      'signs with the first key': [
        [{ keys }, { signed: true }],
        ['size=m; path=/; httponly', `size.sig=${signature('new key')}; path=/; httponly`],
      ],
      'is secure behind an HTTPS proxy': [
        [{ proxy: true, headers: { 'x-forwarded-proto': 'https' } }],
        ['size=m; path=/; secure; httponly'],
      ],
    });

    for (const [options, attribute] of [
      [{ domain: 'localhost:3000' }, 'path=/; domain=localhost:3000'],
      [{ path: '/café' }, 'path=/café'],
      [{ maxAge: NaN }, 'path=/'],
    ]) {
      it(`takes ${inspect(options)} only in mode 1`, () => {
        assert.deepEqual(set([{}, options], 1), [`size=m; ${attribute}; httponly`]);
        for (const compat of [2, 3]) assert.throws(() => set([{}, options], compat), /is invalid/);
      });
    }

    inEveryMode('refuses to sign without keys', (compat) => {
      assert.throws(() => set([{}, { signed: true }], compat), /keys/);
    });

    inEveryMode('refuses a secure cookie on a plain connection', (compat) => {
      assert.throws(() => set([{}, { secure: true }], compat), /unencrypted/);
    });

    inEveryMode('refuses a semicolon, which would start an attribute', (compat) => {
      const ctx = contextFor({}, compat);
      assert.throws(() => ctx.cookies.set('size', 'm; domain=other.test'), TypeError);
      assert.throws(() => ctx.cookies.set('size', 'm', { domain: 'a.test; secure' }), TypeError);
      assert.throws(() => ctx.cookies.set('size', 'm', { path: '/; secure' }), TypeError);
      assert.equal(written(ctx), undefined);
    });
  });

  it('is one jar a request, and can be replaced', () => {
    const ctx = contextFor();
    assert.equal(ctx.cookies, ctx.cookies);
    const jar = (ctx.cookies = new Map());
    assert.equal(ctx.cookies, jar);
  });
});
