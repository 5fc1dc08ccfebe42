'use strict';

const { batchOf } = require('../connection');
const { CONTENDERS } = require('../contenders');
const { inTime } = require('../remote');
const { printTable, progress, verdict } = require('../report');
const { withServer } = require('../rounds');
const { WORKLOADS, stack } = require('../workloads');

const HELD = 10_000;
const WARM_UP = 500;

// Koa 1 is at its leanest with a lone generator, so that is the hardest case to match.
const STACKS = [
  { title: 'one generator handler', ...stack(['generator'], 0) },
  WORKLOADS.generators,
  WORKLOADS.async,
  WORKLOADS.mixed,
];

/** Bytes that a request adds to an idle connection while it waits in the handler. */
function heapInFlight(contender, { app, exchanges }) {
  const batch = batchOf(exchanges);
  return withServer(contender, { ...app, hold: true }, async (remote, connect) => {
    async function holdOpen(count) {
      const connections = await connect(count);
      const idle = await remote.call('heapWith', { connections: count, requests: 0 });
      const answers = Promise.all(connections.map((connection) => connection.send(batch)));
      const busy = await remote.call('heapWith', { connections: count, requests: count });
      await Promise.all([remote.call('release'), inTime(answers, 'Answering')]);
      return (busy - idle) / count;
    }
    await holdOpen(WARM_UP);
    return holdOpen(HELD);
  });
}

module.exports = async function heap() {
  const rows = [];
  for (const workload of STACKS) {
    progress('heap', rows.length, STACKS.length);
    const ours = await heapInFlight('koexist', workload);
    const theirs = await heapInFlight('koa1', workload);
    const figures = [Math.round(ours), Math.round(theirs), (ours / theirs).toFixed(3)];
    rows.push([workload.title, ...figures, verdict(ours <= theirs)]);
  }

  console.log(`## Heap\n\nBytes a request, with ${HELD.toLocaleString('en')} held open:\n`);
  printTable([['Stack', 'koexist', CONTENDERS.koa1.title, 'Ratio', 'At most 1'], ...rows]);
};
