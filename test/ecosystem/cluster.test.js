'use strict';

const assert = require('node:assert/strict');
const cluster = require('node:cluster');
const { once } = require('node:events');
const { Agent } = require('node:http');
const supertest = require('supertest');

const { hasRedis, startRedis } = require('./support/redis');

const listening = (worker) =>
  new Promise((resolve, reject) => {
    worker.once('listening', resolve);
    worker.once('exit', (code) => reject(new Error(`A worker exited with code ${code}`)));
  });

describe('two cluster workers that share a Redis (needs redis-server)', function () {
  this.timeout(60_000);
  const workers = [];
  const agents = [];
  let redis;
  let getFromFirst;
  let getFromSecond;

  /** The primary chooses who gets a connection, so this connects until it reaches the worker. */
  async function connectTo(worker, port) {
    for (let attempt = 0; attempt < 20; attempt++) {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      agents.push(agent);
      const get = (url) => supertest(`http://127.0.0.1:${port}`).get(url).agent(agent);
      const { headers } = await get('/');
      if (headers['x-worker'] === String(worker.id)) {
        return (url) => get(url).expect('X-Worker', String(worker.id));
      }
    }
    throw new Error(`Worker ${worker.id} was never given a connection`);
  }

  before(async function () {
    if (!hasRedis()) this.skip();
    redis = await startRedis();
    cluster.schedulingPolicy = cluster.SCHED_RR;
    cluster.setupPrimary({
      exec: require.resolve('./support/cluster-worker'),
      execArgv: ['--require', require.resolve('tsx/cjs')],
      args: [],
    });
    const fork = () => cluster.fork({ REDIS_PORT: redis.port });
    workers.push(fork(), fork());
    const [{ port }] = await Promise.all(workers.map(listening));
    getFromFirst = await connectTo(workers[0], port);
    getFromSecond = await connectTo(workers[1], port);
  });

  after(async () => {
    for (const agent of agents) agent.destroy();
    for (const worker of workers.filter((worker) => !worker.isDead())) {
      worker.process.kill();
      await once(worker, 'exit');
    }
    await redis?.stop();
  });

  it('share koa-session', async () => {
    const [first, second] = workers.map(({ id }) => id);
    const { headers } = await getFromFirst('/visit').expect(200, [first]);
    const cookie = headers['set-cookie'].map((line) => line.split(';')[0]).join('; ');

    // The cookie is never renewed, so what changes can only be in Redis.
    await getFromSecond('/visit').set('Cookie', cookie).expect(200, [first, second]);
    await getFromFirst('/visit').set('Cookie', cookie).expect(200, [first, second, first]);
    await getFromSecond('/logout').set('Cookie', cookie).expect(204);
    await getFromFirst('/visit').set('Cookie', cookie).expect(200, [first]);
  });

  it('share koa-ratelimit', async () => {
    const answers = [];
    for (const get of [getFromFirst, getFromSecond, getFromFirst, getFromSecond, getFromFirst]) {
      const { status, body, headers } = await get('/limited');
      answers.push([status, body.served, headers['x-ratelimit-remaining']]);
    }
    assert.deepEqual(answers, [
      [200, 1, '2'],
      [200, 2, '1'],
      [200, 3, '0'],
      [429, undefined, '0'],
      [429, undefined, '0'],
    ]);
  });
});
