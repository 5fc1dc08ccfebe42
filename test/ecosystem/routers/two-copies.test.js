'use strict';

const assert = require('node:assert/strict');

const { client, koexist } = require('../support/hosts');
const { describeRouters } = require('../support/routers');

describe('two copies of koexist', () => {
  describeRouters((createRouter) => {
    it('share a router without wrapping its handlers again at each request', async () => {
      const Built = require('../../../lib/application.js');
      assert.ok(!(koexist.create() instanceof Built));
      const router = createRouter().get(
        '/',
        async (ctx, next) => (ctx.query.key ? next() : (ctx.status = 401)),
        function* () {
          this.body = 'secret';
        },
      );
      const apis = [koexist.create(), new Built()].map((app) => client(app, router.routes()));
      const handlers = [...router.stack[0].stack];
      for (const api of apis) {
        await api.get('/').expect(401);
        await api.get('/?key=1').expect(200, 'secret');
      }
      assert.deepEqual(router.stack[0].stack, handlers);
    });
  });
});
