'use strict';

const { writeFileSync } = require('node:fs');
const path = require('node:path');
const { fileURLToPath } = require('node:url');
const { CONTENDERS } = require('../contenders');
const { printTable, progress } = require('../report');
const { withWarmServer } = require('../rounds');

const TOP = 12;
const NODE = 'Node';
const COLLECTOR = 'the garbage collector';
const APP = 'the app';

const bench = path.join(__dirname, '..');
const fileOf = ({ url }) => (url.startsWith('file:') ? fileURLToPath(url) : url);

function ownerOf(frame, callerOwner, contender) {
  const file = fileOf(frame);
  if (frame.functionName === '(garbage collector)') return COLLECTOR;
  // A built-in, such as a generator's next(), works for whoever called it.
  if (!file) return callerOwner;
  if (file.startsWith('node:')) return NODE;
  // The packages installed here are the app's, unless the contender is itself one of them.
  const isInstalled = !path.isAbsolute(CONTENDERS[contender].entry ?? '');
  const isApp = file.startsWith(bench) && !(isInstalled && file.includes('node_modules'));
  return isApp ? APP : contender;
}

function nameOf(frame) {
  const file = fileOf(frame).replace(/.*[\\/](node_modules|dist|bench)[\\/]/, '');
  const place = file && ` ${file}:${frame.lineNumber + 1}`;
  return `\`${frame.functionName || '(anonymous)'}\`${place}`;
}

/** The samples that stopped in each function, by owner. */
function selfSamples({ nodes }, contender) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const owners = new Map([NODE, COLLECTOR, APP, contender].map((owner) => [owner, new Map()]));
  (function visit({ callFrame, hitCount, children = [] }, callerOwner) {
    const owner = ownerOf(callFrame, callerOwner, contender);
    if (hitCount && callFrame.functionName !== '(idle)') {
      const functions = owners.get(owner);
      const name = nameOf(callFrame);
      functions.set(name, (functions.get(name) ?? 0) + hitCount);
    }
    for (const id of children) visit(byId.get(id), owner);
  })(nodes[0], NODE);
  return owners;
}

function printProfile(owners) {
  const sum = (counts) => [...counts].reduce((total, count) => total + count, 0);
  const totals = [...owners].map(([owner, functions]) => [owner, sum(functions.values())]);
  const all = sum(totals.map(([, count]) => count));
  const row = ([name, count]) => [name, `${((100 * count) / all).toFixed(1)}%`];

  printTable([['Owner', 'Self time'], ...totals.map(row)]);
  for (const [owner, functions] of owners) {
    if (owner === COLLECTOR || !functions.size) continue;
    const top = [...functions].sort((a, b) => b[1] - a[1]).slice(0, TOP);
    printTable([[`In ${owner}`, 'Self time'], ...top.map(row)]);
  }
}

module.exports = async function profile({ workloads, contenders: [contender], rounds = 100 }) {
  for (const [index, workload] of workloads.entries()) {
    if (workload.only?.includes(contender) === false) continue;
    progress('profile', index, workloads.length);
    const recorded = await withWarmServer({ contender, workload }, async (takeTurn, remote) => {
      await remote.call('startProfile');
      for (let round = 0; round < rounds; round++) await takeTurn();
      return remote.call('stopProfile');
    });
    const file = `${contender}-${workload.name}.cpuprofile`;
    writeFileSync(file, JSON.stringify(recorded));
    console.log(`## Profile: ${workload.title}\n\nWritten to ${file}.\n`);
    printProfile(selfSamples(recorded, contender));
  }
};
