'use strict';

// The process of one contender.

const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');
const { CONTENDERS } = require('./contenders');
const { expose, liveHeap } = require('./remote');

let server;
let inspect;
const held = [];
const hold = () => new Promise((resolve) => held.push(resolve));

async function until(condition) {
  while (!(await condition())) await sleep(10);
}

expose({
  async listen(contender, app) {
    server = await CONTENDERS[contender].serve({ ...app, hold: app.hold && hold });
    // The same for all, and long enough for a connection to sit out the other contenders' turns.
    server.keepAliveTimeout = 600_000;
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return server.address().port;
  },

  /** Microseconds on every thread, so the collector's and the compiler's work counts too. */
  cpuTime() {
    const { user, system } = process.cpuUsage();
    return user + system;
  },

  async heapWith({ connections, requests }) {
    const countConnections = promisify(server.getConnections.bind(server));
    await until(async () => held.length === requests && (await countConnections()) === connections);
    return liveHeap();
  },

  release() {
    for (const resolve of held.splice(0)) resolve();
  },

  async startProfile() {
    const { Session } = require('node:inspector');
    const session = new Session();
    session.connect();
    inspect = promisify(session.post.bind(session));
    await inspect('Profiler.enable');
    await inspect('Profiler.setSamplingInterval', { interval: 250 });
    await inspect('Profiler.start');
  },

  async stopProfile() {
    return (await inspect('Profiler.stop')).profile;
  },
});
