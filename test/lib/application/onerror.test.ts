import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { byMode, inEveryMode, table } from '../../support/modes';

describe('app.onerror', () => {
  /** The text of each call of console.error. */
  function logged([members, settings], compat) {
    const app = Object.assign(new Koa({ compat, env: 'production' }), settings);
    const log = sinon.stub(console, 'error');
    try {
      app.onerror(Object.assign(new Error('no stock'), { stack: 'one\ntwo' }, members));
    } finally {
      log.restore();
    }
    return log.args.map((args) => args.join());
  }
  const ONE_CALL = ['\n  one\n  two\n'];

  table(logged, {
    'logs the stack, indented, between blank lines': [
      [],
      byMode(['', '  one\n  two', ''], ONE_CALL, ONE_CALL),
    ],
    'skips a 404': [[{ status: 404 }], []],
    'skips an exposed error': [[{ expose: true }], []],
    'skips all when the app is silent': [[{}, { silent: true }], []],
    "skips all when env is 'test', in mode 1": [
      [{}, { env: 'test' }],
      byMode([], ONE_CALL, ONE_CALL),
    ],
  });

  inEveryMode('logs the message of an error that has no stack', (compat) => {
    assert.match(logged([{ stack: undefined }], compat).join(), /Error: no stock/);
  });

  inEveryMode('takes an error from another realm', (compat) => {
    new Koa({ compat }).onerror(runInNewContext('Object.assign(new Error(), { status: 404 })'));
    assert.throws(() => new Koa({ compat }).onerror({ status: 404 }), /non-error thrown/);
  });
});
