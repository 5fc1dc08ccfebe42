'use strict';

// Walks one real release as its description says, and prints each place where the two differ.
// Every client is pointed at servers of this process, so what it gives is seen, and seldom settles.

const { once } = require('node:events');
const http = require('node:http');
const net = require('node:net');
const samples = require('./samples');

const { name, request, kinds } = JSON.parse(process.argv[2]);
const isThenable = (value) => typeof value?.then === 'function';
const pairsOf = (lists = {}) =>
  Object.entries(lists).flatMap(([gives, names]) =>
    [names].flat().flatMap((list) => (list ? list.split(' ').map((key) => [key, gives]) : [])),
  );

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

async function main() {
  const port = await listen(net.createServer((socket) => socket.on('error', () => {})));
  const url = `http://127.0.0.1:${await listen(http.createServer((_, res) => res.end('{}')))}`;
  // Prisma's main file only exists once it has been generated.
  const library = name === '@prisma/client' ? undefined : require(request);
  const sample = await samples[name]({ library, request, port, url });
  const makers = new Map(Object.entries({ exports: () => library, ...sample.kinds }));
  const faults = [];
  let checked = 0;

  function check(label, gives, make) {
    let value;
    try {
      value = make();
    } catch (error) {
      return faults.push(`${label} throws: ${error.message}`);
    }
    checked++;
    const kind = kinds[gives];
    if (isThenable(value) !== Boolean(!kind || kind.settlesTo)) {
      return faults.push(`${label} ${isThenable(value) ? 'has a' : 'has no'} then`);
    }
    const lacking = pairsOf(kind?.methods).find(([key]) => typeof value?.[key] !== 'function');
    if (lacking) faults.push(`${label} gives something that lacks ${lacking[0]}`);
    if (kind && !makers.has(gives)) makers.set(gives, make);
  }

  for (const [kindName, make] of makers) {
    const kind = kinds[kindName];
    if (!kind) continue;
    const argsOf = (key) => {
      const args = sample.args?.[`${kindName}.${key}`] ?? sample.args?.[key] ?? sample.any ?? [];
      return typeof args === 'function' ? args() : args;
    };
    if (kind.call) check(`${kindName}()`, kind.call, () => make()(...argsOf('()')));
    if (kind.new) check(`new ${kindName}`, kind.new, () => new (make())(...argsOf('new')));
    const any = kind.anyProperty ? [[sample.anyProperty, kind.anyProperty]] : [];
    for (const [key, gives] of [...pairsOf(kind.properties), ...any]) {
      check(`${kindName}.${key}`, gives, () => make()[key]);
    }
    for (const [key, gives] of pairsOf(kind.methods)) {
      check(`${kindName}.${key}()`, gives, () => make()[key](...argsOf(key)));
    }
  }
  const unreached = Object.keys(kinds).filter((kind) => !makers.has(kind));
  process.stdout.write(`\n${JSON.stringify({ faults, checked, unreached })}`, () => process.exit());
}

// The work that was started fails sooner or later, which is beside the point.
process.on('unhandledRejection', () => {}).on('uncaughtException', () => {});
main().catch((error) => {
  console.error(error);
  process.exit(1);
});
