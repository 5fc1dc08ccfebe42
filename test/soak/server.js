'use strict';

// The process under test: a server for each mode, and what can be counted about them.

const { once } = require('node:events');
const { readdirSync } = require('node:fs');
const { createServer } = require('node:http');
const { setTimeout: sleep } = require('node:timers/promises');
const Koa = require('../..');
const { expose, liveHeap } = require('../bench/remote');
const scenarios = require('./scenarios');
const streams = require('./streams');

const SETTLE_MS = 5000;
const EXPECTED_WARNINGS = ['KOEXIST_FORGOTTEN_AWAIT', 'KOEXIST_INVALID_HEADER'];

const tallies = new Map(Object.keys(scenarios).map((name) => [`/${name}`, { seen: 0, errors: 0 }]));
const warnings = new Set();
let running = 0;
let connections = 0;

// Some scenarios are meant to warn, thousands of times. Any other warning is a fault.
process.removeAllListeners('warning').on('warning', ({ code, name, message }) => {
  if (!EXPECTED_WARNINGS.includes(code)) warnings.add(`${name}: ${message}`);
});

async function tally(ctx, next) {
  tallies.get(ctx.path).seen++;
  running++;
  try {
    await next();
  } finally {
    running--;
  }
}

function* stamp(next) {
  yield next;
  if (!this.headerSent) this.set('X-Style', 'generator');
}

/** As when a database goes away under every request that is waiting for it. */
let outage;

async function failLater(ctx) {
  if (ctx.state.failsInBurst) {
    await (outage ??= sleep(2).then(() => {
      outage = undefined;
      throw new Error('failed');
    }));
  }
  if (!ctx.state.failsLater) return;
  await sleep(1);
  throw new Error('failed');
}

/** Every handler goes through `use`, so each is run in its own style and by the real stack. */
function listener(compat) {
  const callbacks = new Map();
  for (const [name, { handler }] of Object.entries(scenarios)) {
    const app = new Koa({ compat }).use(tally).use(stamp).use(handler).use(failLater);
    app.on('error', (error, ctx) => tallies.get(ctx.path).errors++);
    callbacks.set(`/${name}`, app.callback());
  }
  return (req, res) => callbacks.get(req.url.split('?')[0])(req, res);
}

/** What is not as it should be when no request is in flight. */
function leftovers(keptAlive) {
  const found = [...warnings];
  if (running) found.push(`${running} middleware stacks never finished`);
  if (streams.countOpen()) found.push(`${streams.countOpen()} streams were never destroyed`);
  if (connections !== keptAlive) found.push(`${connections} connections open, not ${keptAlive}`);
  for (const [name, scenario] of Object.entries(scenarios)) {
    const { seen, errors } = tallies.get(`/${name}`);
    const due = seen * (scenario.errors ?? 0);
    if (errors !== due) found.push(`${name}: ${errors} errors for ${seen} requests, not ${due}`);
  }
  return found;
}

expose({
  async listen(compat) {
    const server = createServer(listener(compat));
    // No timeout may tidy up after us.
    Object.assign(server, { keepAliveTimeout: 0, headersTimeout: 0, requestTimeout: 0 });
    server.on('connection', (socket) => {
      connections++;
      socket.once('close', () => connections--);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return server.address().port;
  },

  async measure(keptAlive) {
    const deadline = Date.now() + SETTLE_MS;
    do await sleep(50);
    while (leftovers(keptAlive).length && Date.now() < deadline);
    return {
      faults: leftovers(keptAlive),
      heap: await liveHeap(),
      buffers: process.memoryUsage().arrayBuffers,
      descriptors: readdirSync('/dev/fd').length - connections,
    };
  },
});
