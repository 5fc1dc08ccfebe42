'use strict';

const { exchanges } = require('../apps/refusal');
const { printTable, verdict } = require('../report');
const { measureInTurns, median, medianRatio } = require('../rounds');

const CATCHERS = {
  chain: 'next().catch(…)',
  helper: 'a helper that is given next',
  forgotten: 'nothing: check().then(next) with no return',
};
/** Requests on each of the ten connections at a time. */
const PIPELINING = [10, 200];

// Linear cost gives 1 and quadratic cost 20. The margin is for the collector.
const MOST_GROWTH = 2;

module.exports = async function failures({ rounds = 20 }) {
  const rows = [];
  for (const [catcher, title] of Object.entries(CATCHERS)) {
    const app = { styles: ['async'], catcher, together: true };
    const entrants = PIPELINING.map((pipelining) => ({
      contender: 'koexist',
      workload: { title, app, exchanges, turn: 2000, pipelining },
    }));
    const [few, many] = await measureInTurns(`failures, ${catcher}`, entrants, rounds);
    const growth = medianRatio(many, few);
    const costs = [few, many].map((samples) => median(samples).toFixed(1));
    rows.push([title, ...costs, growth.toFixed(2), verdict(growth <= MOST_GROWTH)]);
  }
  console.log('## Failures\n\nCPU time of koexist a request, by how many fail at once:\n');
  printTable([['Caught by', '100, µs', '2,000, µs', 'Growth', `At most ${MOST_GROWTH}`], ...rows]);
};
