'use strict';

// Sends mixed requests to koexist in every mode, and fails if one is left unanswered or answered
// wrongly, or if the server's memory or descriptors grow. The server is a process of its own, so
// that the client's heap and sockets are not counted.

const { parseArgs } = require('node:util');
const { spawnRemote } = require('../bench/remote');
const { agent } = require('./clients');
const SCENARIOS = require('./scenarios');

const MODES = [1, 2, 3];
const CONCURRENCY = 32;
const ANSWER_MS = 15_000;
const CHECKPOINTS = 10;
// Until this checkpoint the heap still grows with compiled code.
const WARM_CHECKPOINT = 2;
const MOST_GROWTH = 2 ** 20;

const USAGE = `Usage: npm run soak -- [--requests 500000] [--seconds 900] [--only name,name]

Scenarios: ${Object.keys(SCENARIOS).join(', ')}`;

const mib = (bytes) => (bytes / 2 ** 20).toFixed(2);
const printRow = (...cells) => console.log(cells.map((cell) => String(cell).padStart(13)).join(''));

function readOptions() {
  const text = { type: 'string' };
  const { values } = parseArgs({ options: { requests: text, seconds: text, only: text } });
  const { requests = '500000', seconds = '900', only } = values;
  const invalid = [requests, seconds].find((value) => !/^[1-9]\d*$/.test(value));
  if (invalid !== undefined) throw new Error(`"${invalid}" is not a whole number above 0.`);
  const names = only?.split(',') ?? Object.keys(SCENARIOS);
  const unknown = names.find((name) => !Object.hasOwn(SCENARIOS, name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not a scenario.`);
  return { requests: Number(requests), seconds: Number(seconds), names };
}

/** Every scenario in every mode, by weight, over and over. */
function* visits(names, ports) {
  const deck = names.flatMap((name) => Array(SCENARIOS[name].weight ?? 1).fill(name));
  for (;;) {
    for (const [mode, port] of ports) {
      for (const name of deck) yield { name, mode, port };
    }
  }
}

async function visit({ name, mode, port }) {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), ANSWER_MS);
  try {
    return await SCENARIOS[name].client({
      port,
      mode,
      path: `/${name}`,
      signal: controller.signal,
    });
  } catch (error) {
    const reason = controller.signal.aborted ? `no answer in ${ANSWER_MS} ms` : error.message;
    throw new Error(`${name}, in mode ${mode}: ${reason}`, { cause: error });
  } finally {
    clearTimeout(timer);
  }
}

function growthFaults(readings) {
  const [warm, ...later] = readings.slice(WARM_CHECKPOINT - 1);
  // Compiled code comes and goes by a megabyte, but a leak is there in every late reading.
  const late = (kind) => Math.min(...later.slice(-3).map((reading) => reading[kind]));
  const faults = ['heap', 'buffers']
    .filter((kind) => late(kind) - warm[kind] > MOST_GROWTH)
    .map((kind) => `The ${kind} grew from ${mib(warm[kind])} to ${mib(late(kind))} MiB`);
  if (later.some(({ descriptors }) => descriptors > warm.descriptors)) {
    faults.push(`The open descriptors grew beyond ${warm.descriptors}`);
  }
  return faults;
}

/** Resolves to the faults found. It stops at the first checkpoint that has any. */
async function soak(server, { requests, seconds, names }) {
  const ports = new Map();
  for (const mode of MODES) ports.set(mode, await server.call('listen', mode));
  const queue = visits(names, ports);
  const faults = new Set();
  const readings = [];
  let sent = 0;

  async function sendUntil(target) {
    while (sent < target && !faults.size) {
      if (process.uptime() > seconds) faults.add(`Not done in ${seconds} seconds`);
      await visit(queue.next().value).then(
        (count) => (sent += count),
        (error) => faults.add(error.message),
      );
    }
  }

  printRow('requests', 'seconds', 'heap, MiB', 'buffers, MiB', 'descriptors');
  while (readings.length < CHECKPOINTS && !faults.size) {
    const target = (requests * (readings.length + 1)) / CHECKPOINTS;
    await Promise.all(Array.from({ length: CONCURRENCY }, () => sendUntil(target)));
    // The agent takes a socket back a moment after its response ends.
    await new Promise(setImmediate);
    const keptAlive = Object.values(agent.freeSockets).flat().length;
    const reading = await server.call('measure', keptAlive).catch((error) => error);
    if (reading instanceof Error) return [reading.message, ...faults];
    const { heap, buffers, descriptors } = reading;
    printRow(sent, Math.round(process.uptime()), mib(heap), mib(buffers), descriptors);
    readings.push(reading);
    for (const fault of reading.faults) faults.add(fault);
  }
  return faults.size ? [...faults] : growthFaults(readings);
}

async function main(options) {
  console.log(`${options.names.length} scenarios in modes ${MODES}, on Node ${process.version}\n`);
  const server = spawnRemote(require.resolve('./server'));
  const faults = await soak(server, options).catch((error) => [error.message]);
  agent.destroy();
  await server.stop();

  if (faults.length) {
    console.error(`\nFailed:\n${faults.map((fault) => `- ${fault}`).join('\n')}`);
    process.exitCode = 1;
  } else {
    console.log('\nPassed: every request ended as it should, and memory and descriptors are flat.');
  }
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
main(options);
