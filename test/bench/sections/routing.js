'use strict';

const { exchangesOf } = require('../apps/table');
const { printTable, verdict } = require('../report');
const { measureInTurns, median, medianRatio } = require('../rounds');

const SIZES = [20, 250, 2500];
const ROUTERS = [
  { title: 'koa-router 5', style: 'generator', stock: 'koa1' },
  { title: '@koa/router 15', style: 'async', stock: 'koa3' },
];
const LAYOUTS = { flat: 'one router', mounted: 'in a mount', split: '20 routers' };
const MOST_GROWTH = 1.2;

/** The costs of each contender at each size, all taken in the same rounds. */
async function measure({ title, style, stock }, layout, rounds) {
  const names = ['koexist', 'unindexed', stock, 'fastify', 'hono'];
  const entrants = SIZES.flatMap((size) =>
    names.map((name) => ({
      contender: name === 'unindexed' ? 'koexist' : name,
      workload: {
        title: `${size} routes on ${title}`,
        app: { styles: [style], size, layout, isUnindexed: name === 'unindexed' },
        exchanges: exchangesOf(size),
        // Those that try each of so many routes take ten times as long.
        turn: size > 250 && ['unindexed', stock].includes(name) ? 500 : 2000,
      },
    })),
  );
  const samples = await measureInTurns(`${title}, ${LAYOUTS[layout]}`, entrants, rounds);
  const costs = (size, name) => samples[SIZES.indexOf(size) * names.length + names.indexOf(name)];
  const speed = (size, rival) => medianRatio(costs(size, rival), costs(size, 'koexist'));
  return { costs, speed, rivals: names.slice(1) };
}

function limitsOf({ costs, speed }) {
  const atFewest = speed(20, 'unindexed');
  const growth = medianRatio(costs(2500, 'koexist'), costs(250, 'koexist'));
  return [
    ['speed at 20, of no index', '≥ 1', atFewest, atFewest >= 1],
    ['cost at 2500, of that at 250', `≤ ${MOST_GROWTH}`, growth, growth <= MOST_GROWTH],
  ];
}

module.exports = async function routing({ rounds = 20 }) {
  const speeds = [['App', 'Routes', 'µs', 'No index', 'Stock Koa', 'Fastify', 'Hono']];
  const limits = [['App', 'Measure', 'Limit', 'Measured', 'Result']];
  for (const router of ROUTERS) {
    for (const [layout, description] of Object.entries(LAYOUTS)) {
      const app = `${router.title}, ${description}`;
      const result = await measure(router, layout, rounds);
      for (const size of SIZES) {
        const figures = result.rivals.map((rival) => result.speed(size, rival));
        const cost = median(result.costs(size, 'koexist'));
        speeds.push([app, String(size), ...[cost, ...figures].map((each) => each.toFixed(2))]);
      }
      for (const [title, limit, value, isMet] of limitsOf(result)) {
        limits.push([app, title, limit, value.toFixed(3), verdict(isMet)]);
      }
    }
  }
  console.log("## Routing\n\nkoexist's CPU time a request, and how many times as fast it is:\n");
  printTable(speeds);
  printTable(limits);
};
