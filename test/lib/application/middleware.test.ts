import assert from 'node:assert/strict';
import Koa from '../../../lib/application';
import { clientOf } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('app.middleware', () => {
  const say = (word) =>
    function* (next) {
      (this.body ??= []).push(word);
      yield next;
    };

  it('is an array with an entry for each use', () => {
    const { middleware } = new Koa().use(say('a')).use(() => {});
    assert.ok(Array.isArray(middleware));
    assert.deepEqual(
      middleware.map((entry) => typeof entry),
      ['function', 'function'],
    );
  });

  inEveryMode('can be edited in place', (compat) => {
    const app = new Koa({ compat }).use(say('dropped')).use(say('b'));
    app.middleware.shift();
    app.middleware.unshift(say('a'));
    app.middleware.push(say('c'));
    return clientOf(app).get('/').expect(['a', 'b', 'c']);
  });

  inEveryMode('can be replaced', (compat) => {
    const app = new Koa({ compat }).use(say('dropped'));
    app.middleware = [say('a')];
    return clientOf(app.use(say('b')))
      .get('/')
      .expect(['a', 'b']);
  });
});
