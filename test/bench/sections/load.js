'use strict';

const { execFileSync } = require('node:child_process');
const { CONTENDERS } = require('../contenders');
const { printTable, progress, verdict } = require('../report');
const { median, medianRatio, shuffled } = require('../rounds');

const CEILING = 1.1;

function probe(contender) {
  const args = [require.resolve('../load-probe'), require.resolve(CONTENDERS[contender].entry)];
  return JSON.parse(execFileSync(process.execPath, args, { timeout: 60_000 }));
}

module.exports = function load({ rounds = 100 }) {
  const times = { koexist: [], koa3: [] };
  // These first runs also bring the files into the system's cache.
  for (const contender of Object.keys(times)) probe(contender);
  for (let round = 0; round < rounds; round++) {
    if (round % 25 === 0) progress('load time', round, rounds);
    for (const contender of shuffled(Object.keys(times))) {
      times[contender].push(probe(contender).ms);
    }
  }

  const ratio = medianRatio(times.koexist, times.koa3);
  console.log(`## Load time\n\nThe median of ${rounds} fresh processes each:\n`);
  const ms = (contender) => median(times[contender]).toFixed(1);
  const { title } = CONTENDERS.koa3;
  printTable([
    ['koexist, ms', `${title}, ms`, 'Ratio', `At most ${CEILING}`],
    [ms('koexist'), ms('koa3'), ratio.toFixed(3), verdict(ratio <= CEILING)],
  ]);
};
