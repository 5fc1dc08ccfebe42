import path from 'node:path';
import type { Facts } from '../../analysis/facts';
import { usesOf } from '../../analysis/flow/uses';
import { groupBy } from '../../collections';
import type { Finding } from '../../model';
import { entryFor } from '../../packages';
import { projectRoot } from '../../project/discover';
import { koexistArgument } from '../../project/koexist-source';
import type { Packages } from '../../project/packages';
import { findInSetup } from '../../project/test-setup';
import { findingAt } from './finding';

const ENTRY =
  /(?<![\w@.-])(?<!\w\/)koa\/(mocha|compat|testing)\b|(?<=node_modules\/)koa\/dist\/[\w/]+/g;
const OLD_RUNNER = /(?<![\w@-])(co-mocha|mocha-generators)(?![\w-])/g;
/** What may make Mocha run generators, by its name. */
const ANY_RUNNER = /\w+\/mocha\b(?![./])|\b(co|thunk)-mocha|\bmocha-(co\b|gen)|\begg-bin/g;

/** What a package's scripts and Mocha configuration load, and must not on stock Koa. */
export function setupFindings(root: string): Finding[] {
  const install = `npm install ${koexistArgument(root, 'koexist')}`;
  return [
    ...findInSetup(root, ENTRY).map((word) => {
      const moved = word.text.replace(/^koa/, 'koexist');
      const fix = `Take it out once nothing needs it, or load ${moved} after ${install}.`;
      return findingAt('koexistImport', word, word.text, fix);
    }),
    ...findInSetup(root, OLD_RUNNER).map((word) => {
      const fix = `Take ${word.text} out once no generator test or hook is left.`;
      return findingAt('legacyDependency', word, `--require ${word.text}`, fix);
    }),
  ];
}

/** Mocha passes a generator test without running it. One finding stands for those of a file. */
export function unrunTests(facts: Facts, packages: Packages, planned: Finding[]): Finding[] {
  const tests = facts.functions.filter((fn) => fn.isGenerator && usesOf(fn, 'test').length > 0);
  if (tests.length === 0 || loadsRunner(facts)) return [];
  const left = new Set(
    planned.flatMap(({ id, automatic, path }) =>
      id === 'generatorTest' && !automatic ? path : [],
    ),
  );
  return [...groupBy(tests, ({ place }) => place.path)].flatMap(([file, [first]]) => {
    const names = packages.declaredFor(file).map(({ name }) => name);
    const hasRunner =
      names.some((name) => name.match(ANY_RUNNER)) ||
      findInSetup(projectRoot(path.dirname(file)), ANY_RUNNER).length > 0;
    if (hasRunner || !names.includes('mocha')) return [];
    const entry = `${packages.koexistFor(file)?.alias ?? 'koexist'}/mocha`;
    const fix =
      `Make the tests async functions, or give Mocha --require ${entry}: ` +
      'it passes a generator test without running it.';
    const finding = findingAt('droppedGenerator', first!.place, 'tests', fix);
    return { ...finding, automatic: !left.has(file) };
  });
}

function loadsRunner({ entryImports, wiring, functions }: Facts): boolean {
  return (
    entryImports.some(({ specifier }) => specifier.endsWith('/mocha')) ||
    [...wiring.imported].some((name) => entryFor(name).legacy?.runsTests) ||
    // Such as a patch of the project's own.
    (wiring.imported.has('mocha') && functions.some(({ name }) => name === 'run'))
  );
}
