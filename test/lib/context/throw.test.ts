import assert from 'node:assert/strict';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';
import { inEveryMode, table } from '../../support/modes';

describe('ctx.throw', () => {
  function caught(args, compat?) {
    try {
      contextFor({}, compat).throw(...args);
    } catch (error) {
      return error;
    }
  }

  function summary(args, compat) {
    const { status, message, expose } = caught(args, compat);
    return [status, message, expose];
  }

  table(summary, {
    'is a 500 by default': [[], [500, 'Internal Server Error', false]],
    'takes a status': [[402], [402, 'Payment Required', true]],
    'takes a message': [['no stock'], [500, 'no stock', false]],
    'exposes the message of a 4xx': [
      [422, 'no size'],
      [422, 'no size', true],
    ],
    'hides that of a 5xx': [
      [503, 'no stock'],
      [503, 'no stock', false],
    ],
    'lets members change that, but not the status': [
      [503, 'no stock', { expose: true, status: 400 }],
      [503, 'no stock', true],
    ],
  });

  inEveryMode('throws an HttpError that has the given members', (compat) => {
    const error = caught([404, { sku: 7 }], compat);
    assert.ok(error instanceof Koa.HttpError);
    assert.deepEqual([error.name, error.statusCode, error.sku], ['NotFoundError', 404, 7]);
  });

  inEveryMode('throws the very error that it is given', (compat) => {
    const error = new RangeError('no size');
    assert.equal(caught([422, error], compat), error);
    assert.deepEqual([error.status, error.expose], [422, true]);
  });

  inEveryMode('works apart from its context', (compat) => {
    const { throw: raise } = contextFor({}, compat);
    assert.throws(() => raise(409), { status: 409 });
  });

  it('takes the status last in modes 1 and 2', () => {
    for (const compat of [1, 2]) {
      assert.deepEqual(summary(['no size', 422], compat), [422, 'no size', true]);
      assert.deepEqual(summary([new Error('no size'), 422], compat), [422, 'no size', true]);
    }
  });

  it('refuses that order in mode 3', () => {
    assert.ok(caught(['no size', 422], 3) instanceof TypeError);
  });
});
