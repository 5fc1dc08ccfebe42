import assert from 'node:assert/strict';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';

describe('the HTTP error exports', () => {
  it('createHttpError makes an HttpError', () => {
    const error = Koa.createHttpError(409, 'taken');
    assert.ok(error instanceof Koa.HttpError);
    assert.deepEqual([error.status, error.message, error.expose], [409, 'taken', true]);
  });

  it('an error that was given a status by ctx.throw counts as one', () => {
    assert.throws(
      () => contextFor().throw(409, new RangeError('taken')),
      (error) => Koa.isHttpError(error) && error instanceof Koa.HttpError,
    );
  });

  it('other values do not', () => {
    for (const value of [
      new Error('plain'),
      { status: 409, statusCode: 409, expose: true },
      null,
    ]) {
      assert.deepEqual([Koa.isHttpError(value), value instanceof Koa.HttpError], [false, false]);
    }
  });

  it('the class of one status matches no other', () => {
    assert.equal(Koa.createHttpError(409) instanceof Koa.createHttpError.NotFound, false);
  });
});
