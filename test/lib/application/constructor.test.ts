import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { inherits } from 'node:util';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { clientOf } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

function Inheriting(options) {
  Koa.call(this, options);
}
inherits(Inheriting, Koa);

const WAYS = {
  'new Koa()': (options) => new Koa(options),
  'koa()': (options) => Koa(options),
  'a call as a method': (options) => ({ Koa }).Koa(options),
  'new Koa.default()': (options) => new Koa.default(options),
  extends: (options) => new (class Shop extends Koa {})(options),
  'Koa.call(this)': (options) => new Inheriting(options),
};

describe('making an app', () => {
  afterEach(() => sinon.restore());

  for (const [name, make] of Object.entries(WAYS)) {
    inEveryMode(`works by ${name}`, (compat) => {
      const app = make({ compat, env: 'staging' });
      assert.ok(app instanceof Koa && app instanceof EventEmitter);
      app.use(function* () {
        this.body = `${this.app.env} ${this.app.behaviours.origin}`;
      });
      return clientOf(app).get('/').expect(200, `staging ${compat}`);
    });
  }

  it('gives a class named Application, as koa-pug requires', () => {
    assert.equal(Koa().constructor.name, 'Application');
  });

  it("has Koa's defaults", () => {
    sinon.stub(process, 'env').value({});
    const { env, keys, proxy, proxyIpHeader, maxIpsCount, subdomainOffset } = new Koa();
    assert.deepEqual(
      [env, keys, proxy, proxyIpHeader, maxIpsCount, subdomainOffset],
      ['development', undefined, false, 'X-Forwarded-For', 0, 2],
    );
  });

  it('takes env from NODE_ENV', () => {
    sinon.stub(process, 'env').value({ NODE_ENV: 'staging' });
    assert.equal(new Koa().env, 'staging');
  });

  const OPTIONS = {
    env: 'staging',
    keys: ['a key'],
    proxy: true,
    proxyIpHeader: 'X-Chain',
    maxIpsCount: 1,
    subdomainOffset: 3,
  };

  for (const [name, value] of Object.entries(OPTIONS)) {
    inEveryMode(`takes the option ${name}`, (compat) => {
      assert.equal(new Koa({ compat, [name]: value })[name], value);
    });
  }

  it('shares no listeners or middleware between apps', () => {
    const [one, other] = [new Inheriting(), new Inheriting()];
    one.use(() => {}).on('sale', () => {});
    assert.deepEqual([other.middleware.length, other.listenerCount('sale')], [0, 0]);
  });
});
