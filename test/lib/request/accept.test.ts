import assert from 'node:assert/strict';
import sinon from 'sinon';
import { contextFor } from '../../support/contexts';

describe('request.accept', () => {
  it('is one negotiator a request', () => {
    const ctx = contextFor({ headers: { accept: 'text/csv' } });
    assert.deepEqual(ctx.accept.types(), ['text/csv']);
    assert.equal(ctx.accept, ctx.request.accept);
  });

  it('can be replaced, and then answers for the request', () => {
    const { request } = contextFor();
    request.accept = { languages: sinon.stub().returns('nl') };
    assert.equal(request.acceptsLanguages('fr', 'nl'), 'nl');
    sinon.assert.calledOnceWithExactly(request.accept.languages, 'fr', 'nl');
  });
});
