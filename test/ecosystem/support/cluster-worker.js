'use strict';

const cluster = require('node:cluster');
const Redis = require('ioredis');
const ratelimit = require('koa-ratelimit');
const Router = require('koa-router5');
const { createSession } = require('koa-session');

const { koexist } = require('./hosts');

const db = new Redis({ host: '127.0.0.1', port: Number(process.env.REDIS_PORT) });
const store = {
  get: async (id) => JSON.parse(await db.get(`session:${id}`)),
  set: (id, session) => db.set(`session:${id}`, JSON.stringify(session)),
  destroy: (id) => db.del(`session:${id}`),
};

const app = koexist.create();
const router = new Router()
  .get('/visit', function* () {
    this.session.workers = [...(this.session.workers ?? []), cluster.worker.id];
    this.body = this.session.workers;
  })
  .get('/logout', async (ctx) => {
    ctx.session = null;
    ctx.status = 204;
  })
  .get('/limited', ratelimit({ driver: 'redis', db, max: 3, id: () => 'everyone' }), function* () {
    this.body = { served: yield db.incr('served') };
  });

app.use(function* (next) {
  this.set('X-Worker', String(cluster.worker.id));
  yield next;
});
app.use(createSession({ store }, app));
app.use(router.routes());

// The test holds one connection to each worker for as long as it runs.
app.listen(0, '127.0.0.1').keepAliveTimeout = 0;
