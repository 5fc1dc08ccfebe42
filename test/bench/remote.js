'use strict';

// Calls between a measuring process and the server that it measures, one call at a time.

const { fork } = require('node:child_process');

const DEADLINE_MS = 60_000;

const running = new Set();
process.once('exit', () => running.forEach((kill) => kill()));

/** Rejects if `promise` takes so long that the other side must be stuck. */
async function inTime(promise, what) {
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${what} took over ${DEADLINE_MS} ms`)), DEADLINE_MS);
  });
  try {
    return await Promise.race([promise, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Starts a script that calls `expose`. */
function spawnRemote(script) {
  const child = fork(script, { execArgv: ['--expose-gc'] });
  const kill = () => child.kill('SIGKILL');
  running.add(kill);

  let pending;
  child.on('message', (reply) => pending.resolve(reply.result));
  const exited = new Promise((resolve) => {
    child.once('exit', (code, signal) => {
      running.delete(kill);
      resolve(new Error(`The server exited with ${signal ?? `code ${code}`}`));
    });
  });
  const failPending = () => exited.then((error) => pending?.reject(error));
  failPending();

  return {
    call(method, ...args) {
      const reply = new Promise((resolve, reject) => (pending = { resolve, reject }));
      child.send({ method, args }, (error) => error && failPending());
      return inTime(reply, `The server's ${method}()`);
    },
    stop() {
      kill();
      return exited;
    },
  };
}

/** A method that fails takes the process down with its stack, which rejects the call. */
function expose(methods) {
  process.on('message', async ({ method, args }) => {
    process.send({ result: await methods[method](...args) });
  });
  process.on('disconnect', () => process.exit());
}

/** Bytes of live heap. The second collection takes what the first one's finalisers let go. */
async function liveHeap() {
  global.gc();
  await new Promise(setImmediate);
  global.gc();
  return process.memoryUsage().heapUsed;
}

module.exports = { expose, inTime, liveHeap, spawnRemote };
