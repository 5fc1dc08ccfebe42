import path from 'node:path';
import type { Facts } from '../../analysis/facts';
import type { Fn } from '../../analysis/flow/functions';
import { usesOf, type TestRunner } from '../../analysis/flow/uses';
import { groupBy } from '../../collections';
import type { Finding } from '../../model';
import { entryFor } from '../../packages';
import { ancestors } from '../../project/discover';
import type { Packages } from '../../project/packages';
import { declaredAbove } from '../../project/test-runners';
import { findInSetup } from '../../project/test-setup';
import { findingAt } from './finding';

/** What may make Mocha run generators, by its name. */
const FOR_MOCHA = /\w+\/mocha\b(?![./])|\b(co|thunk)-mocha|\bmocha-(co\b|gen)|\begg-bin/g;
const FOR_NODE = /\w+\/node-test\b/g;

interface Rule {
  /** Whether the runner runs this file's generators, as the project is set up. */
  isSetUp(file: string, facts: Facts, packages: Packages): boolean;
  /** The other way out, given the name that koexist has. */
  advice(koexist: string): string;
}

const PASSES = 'it passes a generator test without running it.';

const RULES: Record<TestRunner, Rule> = {
  Mocha: {
    isSetUp: (file, facts, packages) =>
      importersOf('mocha', facts).length > 0 ||
      patchesMocha(facts) ||
      declaredAbove(file, packages).some((names) => names.some((name) => name.match(FOR_MOCHA))) ||
      isInSetup(file, FOR_MOCHA),
    advice: (koexist) => `, or give Mocha --require ${koexist}/mocha: ${PASSES}`,
  },
  'node:test': {
    // Each test file has a process of its own, so what another one imports does not count.
    isSetUp: (file, facts) =>
      importersOf('node-test', facts).some((each) => each === file || !hasTests(each, facts)) ||
      isInSetup(file, FOR_NODE),
    advice: (koexist) => `, or give node --test --require ${koexist}/node-test: ${PASSES}`,
  },
  Vitest: {
    isSetUp: (_file, facts) => importersOf('vitest', facts).length > 0,
    advice: (koexist) => `, or give Vitest the plugin of ${koexist}/vitest: ${PASSES}`,
  },
  Jest: {
    isSetUp: () => false,
    advice: () => ': Jest fails a generator test that takes done or comes from a table.',
  },
};

/** The generator tests that their runner does not run. One finding stands for those of a file. */
export function unrunTests(facts: Facts, packages: Packages, planned: Finding[]): Finding[] {
  const tests = facts.functions.flatMap((fn) => {
    const runner = fn.isGenerator && runnerThatDrops(fn, facts);
    return runner ? { place: fn.place, runner } : [];
  });
  const left = new Set(
    planned.flatMap(({ id, automatic, path }) =>
      id === 'generatorTest' && !automatic ? path : [],
    ),
  );
  return [...groupBy(tests, ({ place }) => place.path)].flatMap(([file, [first]]) => {
    const { isSetUp, advice } = RULES[first!.runner];
    if (isSetUp(file, facts, packages)) return [];
    const koexist = packages.koexistFor(file)?.alias ?? 'koexist';
    const fix = `Make the tests async functions${advice(koexist)}`;
    const finding = findingAt('droppedGenerator', first!.place, 'tests', fix);
    return { ...finding, automatic: !left.has(file) };
  });
}

/** Jest runs one that takes nothing under co. */
function runnerThatDrops(fn: Fn, { runnerOf }: Facts): TestRunner | undefined {
  return usesOf(fn, 'test')
    .filter((use) => runnerOf(use) !== 'Jest' || use.takesRow || fn.params.length > 0)
    .map(runnerOf)
    .find(Boolean);
}

function importersOf(entry: string, { entryImports }: Facts): string[] {
  return entryImports.flatMap(({ specifier, place }) =>
    specifier.endsWith(`/${entry}`) ? place.path : [],
  );
}

function hasTests(file: string, { functions }: Facts): boolean {
  return functions.some((fn) => fn.place.path === file && usesOf(fn, 'test').length > 0);
}

/** The root of a workspace may run the tests of its packages. */
function isInSetup(file: string, pattern: RegExp): boolean {
  return ancestors(path.dirname(file)).some((folder) => findInSetup(folder, pattern).length > 0);
}

function patchesMocha({ wiring, functions }: Facts): boolean {
  return (
    [...wiring.imported].some((name) => entryFor(name).legacy?.runsTests) ||
    // Such as a patch of the project's own.
    (wiring.imported.has('mocha') && functions.some(({ name }) => name === 'run'))
  );
}
