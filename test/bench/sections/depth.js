'use strict';

const { CONTENDERS } = require('../contenders');
const { printTable, verdict } = require('../report');
const { measureInTurns, median } = require('../rounds');
const { stack } = require('../workloads');

const STYLES = { async: ['async'], generators: ['generator'], mixed: ['generator', 'async'] };

// Deeper stacks answer fewer requests, so that every turn takes about as long.
const [SHALLOW, MIDDLE, DEEP] = [
  { depth: 10, turn: 2000 },
  { depth: 100, turn: 1000 },
  { depth: 1000, turn: 200 },
];

// Linear cost gives 1 and quadratic cost 10. The margin is for the collector copying a deep stack.
const MOST_GROWTH = 2;

module.exports = async function depth({ contenders: [contender], rounds = 20 }) {
  const rows = [];
  for (const [name, styles] of Object.entries(STYLES)) {
    const entrants = [SHALLOW, MIDDLE, DEEP].map(({ depth, turn }) => ({
      contender,
      workload: { ...stack(styles, depth), turn, title: `${depth} middleware, ${name}` },
    }));
    const costs = (await measureInTurns(`depth, ${name}`, entrants, rounds)).map(median);
    const early = (costs[1] - costs[0]) / (MIDDLE.depth - SHALLOW.depth);
    const late = (costs[2] - costs[1]) / (DEEP.depth - MIDDLE.depth);
    rows.push([
      name,
      ...costs.map((cost) => cost.toFixed(1)),
      ...[early, late].map((cost) => Math.round(cost * 1000)),
      (late / early).toFixed(2),
      verdict(late / early <= MOST_GROWTH),
    ]);
  }

  const { title } = CONTENDERS[contender];
  console.log(`## Depth\n\nCPU time of ${title} a request, and for each further middleware:\n`);
  const totals = ['10, µs', '100, µs', '1,000, µs'];
  const steps = ['10 to 100, ns', '100 to 1,000, ns'];
  printTable([['Style', ...totals, ...steps, 'Growth', `At most ${MOST_GROWTH}`], ...rows]);
};
