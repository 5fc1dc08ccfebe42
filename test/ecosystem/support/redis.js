'use strict';

const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');

exports.hasRedis = () => spawnSync('redis-server', ['--version']).status === 0;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a Redis on loopback that writes nothing to disk. */
exports.startRedis = async function startRedis() {
  const port = await freePort();
  const args = [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--save',
    '',
    '--dbfilename',
    `koexist-${port}.rdb`,
  ];
  const child = spawn('redis-server', args, {
    cwd: tmpdir(),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');

  await new Promise((resolve, reject) => {
    let log = '';
    child.stdout.on('data', (chunk) => /ready to accept/i.test((log += chunk)) && resolve());
    exited.then(() => reject(new Error(`redis-server did not start:\n${log}`)), reject);
  });

  return {
    port,
    stop() {
      child.kill();
      return exited;
    },
  };
};
