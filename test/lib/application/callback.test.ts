import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('app.callback', () => {
  inEveryMode(
    'gives a handler whose promise settles when the response is written',
    async (compat) => {
      const { req, res } = contextFor();
      const app = new Koa({ compat }).use(async (ctx) => (ctx.status = await nextTurn(202)));
      await app.callback()(req, res);
      assert.deepEqual([res.statusCode, res.writableEnded], [202, true]);
    },
  );

  it('listens for errors once, however often it is called', () => {
    const app = new Koa();
    app.callback();
    app.callback();
    assert.deepEqual(app.listeners('error'), [app.onerror]);
  });

  it('leaves errors to a listener that is already there', () => {
    const listener = () => {};
    const app = new Koa().on('error', listener);
    app.callback();
    assert.deepEqual(app.listeners('error'), [listener]);
  });
});
