'use strict';

const { IncomingMessage, ServerResponse } = require('node:http');
const readEverything = require('../../lib/reliability/getters');
const { CONTENDERS } = require('../contenders');
const { printTable, progress, verdict } = require('../report');

// Node's limit on a request's head, and ten times that. A third size tells a curve from one step.
const [SHORT, LONG, LONGEST] = [16 * 1024, 160 * 1024, 1600 * 1024];
// Linear time gives 10 and quadratic time 100. The margin is for sorting and for the collector.
const MOST_GROWTH = 30;
const NOISE_MS = 0.1;
const FINALISTS = 5;

// A fill is a start that leads a parser into one of its states, then a unit over and over.
const STARTS = ['', 'a', 'a/b;', 'http://', 'u@', 'a=', '['];
const UNITS = [
  ...'a1 \t,;"\\=.@[:/%+é',
  ...['a,', 'a;', 'a.', 'a-', ' a', ' ,', '; ', ',"', 'a=b;', 'a="', ';a="b"', 'a=1&', 'k&'],
  ...['a/b,', 'a/b;q=1;', 'a/b;a="\\\\', '*/*,', 'text/html,', 'en,'],
  ...['%CC%81%CC%96', 'xn--a.', 'no-cache ', 'W/"a",'],
];
const FILLS = STARTS.flatMap((start) => UNITS.map((unit) => ({ start, unit })));

const query = (text) => ({ url: `/?${text}` });
const PLACES = [
  ...readEverything.HEADERS.map((name) => ({
    title: `\`${name}\``,
    request: (text) => ({ headers: { [name]: text } }),
  })),
  { title: 'the query, mode 1', request: query },
  { title: 'the query, mode 3', request: query, compat: 3 },
  // A fragment sends the target down the URL parser's slow path.
  { title: 'the path', request: (text) => ({ url: `/${text}#` }) },
];

/** Milliseconds of CPU to read a request that has `fill` in `place`: the least of `rounds`. */
function timeOf(app, place, { start, unit }, length, rounds) {
  // The last character spoils any match, so that a pattern which can backtrack does.
  const { url = '/', headers } = place.request(`${start}${unit.repeat(length / unit.length)}x`);
  let least = Infinity;
  for (let round = 0; round < rounds; round++) {
    const req = Object.assign(new IncomingMessage({}), { method: 'GET', url });
    req.headers = { host: 'shop.test', 'content-length': '1', ...headers };
    const ctx = app.createContext(req, new ServerResponse(req));
    const before = process.cpuUsage();
    readEverything(ctx);
    const { user, system } = process.cpuUsage(before);
    least = Math.min(least, (user + system) / 1000);
  }
  return least;
}

const slowest = (count, items, time) =>
  items
    .map((fill) => ({ ...fill, ms: time(fill) }))
    .sort((a, b) => b.ms - a.ms)
    .slice(0, count);

module.exports = function headers({ rounds = 3 }) {
  const Koa = require(CONTENDERS.koexist.entry);
  const rows = PLACES.map((place, index) => {
    if (index % 6 === 0) progress('long headers', index, PLACES.length);
    const app = new Koa({ compat: place.compat ?? 1, proxy: true, keys: ['key'] });
    const timer = (length, times) => (fill) => timeOf(app, place, fill, length, times);

    // One reading can be a pause of the collector's, so the slow ones are read again.
    const suspects = slowest(4 * FINALISTS, FILLS, timer(SHORT, 1));
    const finalists = slowest(FINALISTS, suspects, timer(SHORT, rounds));
    const [worst] = slowest(1, finalists, timer(LONG, rounds));
    const short = timer(SHORT, rounds)(worst);
    const growth = worst.ms / Math.max(short, NOISE_MS);
    const [start, unit] = [worst.start, worst.unit].map((text) => JSON.stringify(text));
    return [
      place.title,
      worst.start ? `\`${start}\`, then \`${unit}\`` : `\`${unit}\``,
      ...[short, worst.ms].map((ms) => ms.toFixed(2)),
      growth.toFixed(1),
      verdict(growth <= MOST_GROWTH),
      (timer(LONGEST, rounds)(worst) / worst.ms).toFixed(1),
    ];
  });

  console.log(
    `## Long headers\n\nCPU time to read it all, for the worst of ${FILLS.length} fills:\n`,
  );
  const sizes = ['16 KiB, ms', '160 KiB, ms'];
  const growths = ['Growth', `At most ${MOST_GROWTH}`, 'On to 1,600 KiB'];
  printTable([['Place', 'Worst fill', ...sizes, ...growths], ...rows]);
};
