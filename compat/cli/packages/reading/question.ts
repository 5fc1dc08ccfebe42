import path from 'node:path';
import { modelOf } from '..';
import { Facts } from '../../analysis/facts';
import type { Fn } from '../../analysis/flow/functions';
import type { Value } from '../../analysis/flow/value';
import type { Export, Step } from '../../analysis/models/exported';
import { Modules } from '../../analysis/modules';
import { readFile } from '../../analysis/syntax/file';
import { Packages } from '../../project/packages';
import { parseText, readSource } from '../../project/read';
import { loadedFiles } from './files';

/** What the analysis makes of a package and one use of it. */
export interface Answer {
  /** What the use gives. */
  values: readonly Value[];
  /** The functions that are written in the question, and those of the package. */
  given: Fn[];
  functions: Fn[];
  texts: string[];
  /** Why some of the package was not read. */
  gap?: string;
}

/**
 * Follows each of `ways` into an installed package, with the analysis that reads the app. Each call on the
 * way is given `args`, as source text.
 */
export function ask({ from, subpath }: Export, ways: Step[][], args: string): Answer {
  const { texts, isComplete } = loadedFiles(from.folder!, subpath);
  const [entry] = texts.keys();
  const answer: Answer = { values: [], given: [], functions: [], texts: [...texts.values()] };
  if (!entry) return { ...answer, gap: 'it has no script to read' };
  if (!isComplete) answer.gap = 'not all of its files could be read';

  const question = path.join(from.folder!, 'koexist-question.cjs');
  const facts = new Facts();
  const modules = new Modules([...texts.keys(), question], facts, new Packages(), modelOf);
  for (const file of texts.keys()) {
    const source = readSource(file);
    if ('ast' in source) readFile(source, facts, modules);
    else {
      modules.at(file).beUnknown();
      answer.gap = `${path.basename(file)} could not be read`;
    }
  }
  const uses = new Set(ways.map((steps) => expressionFor(entry, steps, args)));
  const text = `module.exports = ${[...uses].join(' || ')};`;
  const ast = parseText(text, question);
  readFile({ path: question, text, ast, encode: Buffer.from }, facts, modules);
  facts.solve();

  return {
    ...answer,
    values: modules.at(question).exports.values,
    given: facts.functions.filter(({ place }) => place.path === question),
    functions: facts.functions.filter(({ place }) => place.path !== question),
  };
}

function expressionFor(entry: string, steps: Step[], args: string): string {
  const required = `require(${JSON.stringify(entry)})`;
  // `import name from` may give either, and leaves no step to tell which.
  let text = `(${required}.default || ${required})`;
  if (steps[0] === '.default') steps = steps.slice(1);
  for (const step of steps) {
    if (step === 'new') text = `(new (${text})(${args}))`;
    else text += step === '()' ? `(${args})` : `[${JSON.stringify(step.slice(1))}]`;
  }
  return text;
}
