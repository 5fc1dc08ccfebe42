import path from 'node:path';
import type { Fn } from '../../../analysis/flow/functions';
import { Generated } from '../../../analysis/flow/pending';
import { usesOf } from '../../../analysis/flow/uses';
import { keyOf } from '../../../analysis/syntax/nodes';
import type { Spot } from '../../../packages/recipe';
import { isWithin } from '../../../project/discover';
import type { Draft } from '../../draft';
import { Scripts } from '../scripts';
import type { Texts } from './texts';

const TEST_PATH = /(^|[^a-z])(tests?|specs?)([^a-z]|$)|[a-z](Test|Spec)s?\./;
const TEST_CALL = /\b(describe|context|suite|it|specify|test|before(Each)?|after(Each)?)\s*[(.]/;
/** Methods that take a function for something other than a test. */
const NO_RUNNER = /^(on|once|addListener|use|callsFake|stub|spy|mock\w*|wrap|map)$/;

/** A generator under `root` that Mocha may be given, and would pass without running it. */
export function generatorTestIn(root: string, texts: Texts, draft: Draft): Spot | undefined {
  const { facts, problems } = draft.analysis;
  const isTestFile = (file: string): boolean =>
    TEST_PATH.test(path.relative(root, file)) || TEST_CALL.test(draft.read(file) ?? '');
  const scripts = new Scripts(draft);

  function mayBeTest(fn: Fn): boolean {
    if (usesOf(fn, 'test').length > 0)
      return fn.isGenerator || fn.returns.values.some((value) => value instanceof Generated);
    const isOutOfSight = fn.uses.length === 0 || usesOf(fn, 'escape').length > 0;
    if (!fn.isGenerator || !isOutOfSight || !isTestFile(fn.place.path)) return false;
    const script = scripts.at(fn.place.path);
    const node = script.nodeAt(fn.place);
    const parent = node && script.tree.parentOf(node);
    return !(parent && 'callee' in parent && NO_RUNNER.test(keyOf(parent.callee) ?? ''));
  }
  const found = facts.functions.find((fn) => isWithin(root, fn.place.path) && mayBeTest(fn));
  if (found) return found.place;

  const read = new Set(draft.scope.files);
  for (const { path: file } of problems) read.delete(file);
  const unread = [
    ...texts.sources,
    ...texts.configuration.filter((file) => /\.(coffee|ls)$/.test(file)),
  ].find(
    (file) =>
      !read.has(file) && isTestFile(file) && /\byield\b|function\s*\*/.test(draft.read(file)!),
  );
  return unread ? { path: unread, line: 1 } : undefined;
}
