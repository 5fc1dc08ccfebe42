'use strict';

const { exchangesOf } = require('../apps/table');
const { CONTENDERS } = require('../contenders');
const { printTable, verdict } = require('../report');
const { measureInTurns, median, medianRatio } = require('../rounds');

const SIZES = [20, 250, 2500];
const ROUTERS = [
  { title: 'koa-router 5', style: 'generator', stock: 'koa1', floor: 1.7 },
  { title: '@koa/router 15', style: 'async', stock: 'koa3', floor: 1.5 },
];
const LAYOUTS = { flat: 'one router', mounted: 'in a mount', split: '20 routers' };
const FASTIFY_FLOOR = 0.95;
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
        turn: 2000,
      },
    })),
  );
  const samples = await measureInTurns(`${title}, ${LAYOUTS[layout]}`, entrants, rounds);
  const costs = (size, name) => samples[SIZES.indexOf(size) * names.length + names.indexOf(name)];
  const speed = (size, rival) => medianRatio(costs(size, rival), costs(size, 'koexist'));
  return { costs, speed, rivals: names.slice(1) };
}

function limitsOf({ stock, floor }, { costs, speed }) {
  const atLeast = (title, limit, value) => [title, `≥ ${limit}`, value, value >= limit];
  const growth = medianRatio(costs(2500, 'koexist'), costs(250, 'koexist'));
  return [
    atLeast(`speed at 250, of ${CONTENDERS[stock].title}`, floor, speed(250, stock)),
    atLeast('speed at 250, of Fastify', FASTIFY_FLOOR, speed(250, 'fastify')),
    atLeast('speed at 20, of no index', 1, speed(20, 'unindexed')),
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
      for (const [title, limit, value, isMet] of limitsOf(router, result)) {
        limits.push([app, title, limit, value.toFixed(3), verdict(isMet)]);
      }
    }
  }
  console.log("## Routing\n\nkoexist's CPU time a request, and how many times as fast it is:\n");
  printTable(speeds);
  printTable(limits);
};
