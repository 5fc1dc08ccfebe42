import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Server } from 'node:http';
import sinon from 'sinon';
import supertest from 'supertest';
import Koa from '../../../lib/application';

describe('app.listen', () => {
  it("passes its arguments to a new server's listen, and returns the server", async () => {
    const ready = sinon.spy();
    const server = new Koa().use((ctx) => (ctx.body = 'open')).listen(0, '127.0.0.1', ready);
    try {
      assert.ok(server instanceof Server);
      await once(server, 'listening');
      sinon.assert.calledOnce(ready);
      assert.equal(server.address().address, '127.0.0.1');
      await supertest(server).get('/').expect(200, 'open');
    } finally {
      server.close();
    }
  });
});
