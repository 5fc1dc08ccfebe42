import assert from 'node:assert/strict';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';

for (const name of ['context', 'request', 'response']) {
  describe(`app.${name}`, () => {
    const partOf = (app) => {
      const { req, res } = contextFor({ url: '/hats' });
      const ctx = app.createContext(req, res);
      return name === 'context' ? ctx : ctx[name];
    };

    it(`is the prototype of each ${name} of one app`, () => {
      const app = new Koa();
      Object.defineProperty(app[name], 'target', {
        get() {
          return this.req.url;
        },
      });
      assert.equal(Object.getPrototypeOf(partOf(app)), app[name]);
      assert.equal(partOf(app).target, '/hats');
      assert.equal(partOf(new Koa()).target, undefined);
    });

    it('can be replaced, even after a request', () => {
      const app = new Koa();
      partOf(app);
      app[name] = Object.create(app[name], { till: { value: 4 } });
      assert.equal(partOf(app).till, 4);
    });

    it(`inherits from lib/${name}, whose members can be listed and copied`, () => {
      const shared = require(`../../../lib/${name}`);
      assert.equal(Object.getPrototypeOf(new Koa()[name]), shared);
      assert.ok(Object.keys(shared).includes('header'));
    });
  });
}
