import assert from 'node:assert/strict';
import sinon from 'sinon';
import { contextFor } from '../../support/contexts';

const ALIASES = {
  request: {
    methods: 'accepts acceptsEncodings acceptsCharsets acceptsLanguages get is',
    writable: 'accept method path query querystring search url',
    readable: `URL fresh header headers host hostname href idempotent ip ips origin protocol secure
      socket stale subdomains`,
  },
  response: {
    methods: 'append attachment back flushHeaders has redirect remove set vary',
    writable: 'body etag lastModified length message status type',
    readable: 'headerSent writable',
  },
};

// Packages redefine members of app.request and app.response, and expect ctx to follow.
for (const [owner, groups] of Object.entries(ALIASES)) {
  const [methods, writable, readable] = Object.values(groups).map((names) => names.split(/\s+/));

  describe(`the context's aliases of ctx.${owner}`, () => {
    const marker = Symbol('marker');

    for (const name of methods) {
      it(`calls ${name}`, () => {
        const ctx = contextFor();
        const method = (ctx.app[owner][name] = sinon.stub().returns(marker));
        assert.equal(ctx[name]('a', 'b'), marker);
        sinon.assert.calledOnceWithExactly(method, 'a', 'b');
        sinon.assert.calledOn(method, ctx[owner]);
      });
    }

    for (const name of [...writable, ...readable]) {
      it(`reads ${name}`, () => {
        const ctx = contextFor();
        Object.defineProperty(ctx.app[owner], name, { get: () => marker });
        assert.equal(ctx[name], marker);
      });
    }

    for (const name of writable) {
      it(`writes ${name}`, () => {
        const ctx = contextFor();
        const set = sinon.spy();
        Object.defineProperty(ctx.app[owner], name, { set });
        ctx[name] = marker;
        sinon.assert.calledOnceWithExactly(set, marker);
      });
    }
  });
}
