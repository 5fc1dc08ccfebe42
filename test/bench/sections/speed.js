'use strict';

const { CONTENDERS, titleOn } = require('../contenders');
const { printTable, verdict } = require('../report');
const { measureInTurns, median, medianRatio } = require('../rounds');

const CONTROL_TOLERANCE = 0.02;

/** The first contender is the subject: ratios are to it, and it runs twice for the control. */
async function measure(workload, contenders, rounds) {
  const names = contenders.filter((name) => workload.only?.includes(name) ?? true);
  const entrants = [names[0], ...names].map((contender) => ({ contender, workload }));
  const [twin, ...samples] = await measureInTurns(workload.title, entrants, rounds);
  const scores = samples.map((costs, index) => [
    names[index],
    { cost: median(costs), ratio: medianRatio(costs, samples[0]) },
  ]);
  return { workload, scores: Object.fromEntries(scores), control: medianRatio(twin, samples[0]) };
}

function printMatrix(results, contenders, cell) {
  printTable([
    ['Workload', ...contenders.map((name) => CONTENDERS[name].title)],
    ...results.map(({ workload, scores }) => [
      workload.title,
      ...contenders.map((name) => (scores[name] ? cell(scores[name]) : '')),
    ]),
  ]);
}

/** One row for each of the workloads' `floors` or `goals` whose rival took part. */
function printTargets(results, kind, heading) {
  const rows = results.flatMap(({ workload, scores }) =>
    Object.entries(workload[kind])
      .filter(([rival]) => scores[rival])
      .map(([rival, target]) => [
        workload.title,
        titleOn(rival, workload),
        target.toFixed(2),
        scores[rival].ratio.toFixed(3),
        verdict(scores[rival].ratio >= target),
      ]),
  );
  if (rows.length) printTable([['Workload', 'Against', heading, 'Measured', 'Result'], ...rows]);
}

module.exports = async function speed({ workloads, contenders, rounds = 100 }) {
  const [subject, ...rivals] = contenders;
  const results = [];
  for (const workload of workloads) {
    if (workload.only?.includes(subject) ?? true) {
      results.push(await measure(workload, contenders, rounds));
    }
  }

  const { title } = CONTENDERS[subject];
  console.log(`## Speed\n\nServer CPU time a request in µs, the median of ${rounds} rounds:\n`);
  printMatrix(results, contenders, ({ cost }) => cost.toFixed(2));

  if (rivals.length) {
    console.log(`How many times as fast ${title} is, the median of the rounds' ratios:\n`);
    printMatrix(results, rivals, ({ ratio }) => ratio.toFixed(2));
  }

  if (subject === 'koexist') {
    printTargets(results, 'floors', 'Floor');
    printTargets(results, 'goals', 'Goal');
  }

  printTable([
    ['Control', `${title} against itself`, `Within ${CONTROL_TOLERANCE * 100}% of 1`],
    ...results.map(({ workload, control }) => [
      workload.title,
      control.toFixed(3),
      verdict(Math.abs(control - 1) <= CONTROL_TOLERANCE),
    ]),
  ]);
  return results;
};
