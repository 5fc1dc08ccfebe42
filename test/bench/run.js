'use strict';

const { writeFileSync } = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const chart = require('./chart');
const { CONTENDERS } = require('./contenders');
const { hardware } = require('./report');
const { WORKLOADS } = require('./workloads');

const SECTIONS = {
  speed: require('./sections/speed'),
  routing: require('./sections/routing'),
  load: require('./sections/load'),
  heap: require('./sections/heap'),
  depth: require('./sections/depth'),
  failures: require('./sections/failures'),
  headers: require('./sections/headers'),
  check: require('./check'),
  profile: require('./sections/profile'),
};

const names = (table) => Object.keys(table).join(',');

const USAGE = `Usage: npm run bench -- [options]

  -s, --sections    ${names(SECTIONS)}
                    Default: all but profile, or speed alone with -w or -c.
  -w, --workloads   ${names(WORKLOADS)}
  -c, --contenders  ${names(CONTENDERS)}
                    Ratios are to the first, which is also the one in depth and profile.
  -r, --rounds      The number of rounds, in place of each section's own.
      --chart       Where to draw the chart. A run with no options draws docs/performance.svg.

BENCH_BASELINE=<another checkout>/lib/application.js adds that build as the contender "baseline".`;

function pick(kind, list, table) {
  const picked = [...new Set((list ?? names(table)).split(','))];
  const unknown = picked.find((name) => !Object.hasOwn(table, name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not one of the ${kind}.`);
  return picked;
}

function readOptions() {
  const { values } = parseArgs({
    options: {
      sections: { type: 'string', short: 's' },
      workloads: { type: 'string', short: 'w' },
      contenders: { type: 'string', short: 'c' },
      rounds: { type: 'string', short: 'r' },
      chart: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.rounds !== undefined && !/^[1-9]\d*$/.test(values.rounds)) {
    throw new Error(`--rounds takes a whole number above 0, not "${values.rounds}".`);
  }

  const usual =
    values.workloads || values.contenders
      ? 'speed'
      : 'speed,routing,load,heap,depth,failures,headers,check';
  const isFullRun = !Object.keys(values).length;
  const options = {
    help: values.help,
    sections: pick('sections', values.sections ?? usual, SECTIONS),
    workloads: pick('workloads', values.workloads, WORKLOADS).map((name) => ({
      name,
      ...WORKLOADS[name],
    })),
    contenders: pick('contenders', values.contenders, CONTENDERS),
    rounds: values.rounds && Number(values.rounds),
    chart: isFullRun ? path.join(__dirname, '../../docs/performance.svg') : values.chart,
  };
  if (
    options.chart &&
    !(options.sections.includes('speed') && options.contenders[0] === 'koexist')
  ) {
    throw new Error('--chart needs the section speed, with koexist as the first contender.');
  }
  return options;
}

async function run(options) {
  process.env.NODE_ENV ??= 'production';
  console.log(`${hardware()}, NODE_ENV=${process.env.NODE_ENV}.\n`);
  for (const section of options.sections) {
    const results = await SECTIONS[section](options);
    if (section === 'speed' && options.chart) {
      writeFileSync(options.chart, chart(results, hardware()));
      console.error(`Drew ${path.relative('.', options.chart)}`);
    }
  }
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}

if (options.help) console.log(USAGE);
else run(options);
