'use strict';

// A client is `async ({ port, path, mode, signal }) => the number of requests that it sent`. It
// rejects when the server does the wrong thing.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const net = require('node:net');
const { gunzipSync } = require('node:zlib');

const host = '127.0.0.1';
const PIPELINE = 5;

// These connections last the whole run, so that whatever piles up on a socket shows in the heap.
const agent = new http.Agent({ keepAlive: true, maxSockets: 8, scheduling: 'fifo' });

function request({ port, path, signal }, { send, ...options }) {
  return new Promise((resolve, reject) => {
    const req = http.request({ host, port, path, signal, ...options }, (res) => {
      const chunks = [];
      res.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      res.on('end', () => resolve({ res, bytes: Buffer.concat(chunks) }));
    });
    req.on('error', reject).end(send);
  });
}

/** Expects a whole response. `status` may be a function of the app's mode. */
function answers({ method, send, status = 200, text }) {
  return async (target) => {
    const { res, bytes } = await request(target, { agent, method, send });
    assert.equal(res.statusCode, typeof status === 'function' ? status(target.mode) : status);
    const got = String(res.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes);
    assert.ok(text === undefined || got === text, `a wrong body, of ${got.length} characters`);
    return 1;
  };
}

/** Expects the connection to close with the response unfinished. */
function isCut() {
  return async (target) => {
    await assert.rejects(request(target, { agent: false }), { code: 'ECONNRESET' });
    return 1;
  };
}

const head = (path, method = 'GET') => `${method} ${path} HTTP/1.1\r\nHost: localhost\r\n`;
const pipeline = (path, length = PIPELINE) =>
  Array.from({ length }, (_, n) => head(`${path}?n=${n}`)).join('\r\n');

async function connect({ port, signal }) {
  const socket = net.connect({ host, port, signal });
  await once(socket, 'connect');
  return socket;
}

/** Sends several requests in one write, and expects the nth response to contain `markOf(n)`. */
function pipelines(markOf, length = PIPELINE) {
  return async (target) => {
    const socket = await connect(target);
    socket.write(`${pipeline(target.path, length)}Connection: close\r\n\r\n`);
    const responses = (await socket.toArray()).join('').split('HTTP/1.1 ').slice(1);
    assert.deepEqual(
      responses.map((response, n) => response.startsWith('200') && response.includes(markOf(n))),
      Array(length).fill(true),
    );
    return length;
  };
}

const STAGES = {
  'mid-headers': { write: head },
  'mid-upload': { write: (path) => `${head(path, 'POST')}Content-Length: 100\r\n\r\npartial` },
  'at-once': { write: (path) => `${head(path)}\r\n` },
  'mid-body': { write: (path) => `${head(path)}\r\n`, reads: true },
  'mid-pipeline': { write: (path) => `${pipeline(path)}\r\n`, reads: true, sent: PIPELINE },
};

/** Goes away at the given stage, with a close and a reset in turn. */
function leaves(stage) {
  const { write, reads, sent = 1 } = STAGES[stage];
  let visits = 0;
  return async (target) => {
    const socket = await connect(target);
    await new Promise((resolve) => socket.write(write(target.path), resolve));
    if (reads) await once(socket, 'data');
    if (visits++ % 2) socket.resetAndDestroy();
    else socket.destroy();
    return sent;
  };
}

module.exports = { agent, answers, isCut, leaves, pipelines };
