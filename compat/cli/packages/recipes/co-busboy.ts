import type { Node } from '@babel/types';
import { isMember } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import type { Recipe } from '../recipe';
import { editUse, mentionsOf, usesOf, type Use } from './each-call';
import { lines, standIn } from './stand-in';
import { callsHelper, runnerOf, unwrapHelper } from './waiting';

export const recipe: Recipe = {
  apply(work) {
    const [thunks, checks, limits] = [new Set<Script>(), new Set<Script>(), new Set<Script>()];
    for (const use of usesOf(work)) {
      if (!callParts(use)) thunks.add(use.script);
      editUse(work, use, ['request', 'options'], (options) => {
        if (options.mayHave('checkFile')) checks.add(use.script);
        if (options.mayHave('limits')) limits.add(use.script);
      });
    }
    if (limits.size > 0)
      work.differs('An upload or a field that is cut off at its limit is now one byte longer.');
    work.differs('A multipart body that is malformed or ends early fails with other errors.');
    standIn(work, {
      successor: 'co-busboy',
      holder: 'readParts',
      name: 'parseParts',
      code: (name, exported, script) =>
        lines(
          '/** Gives a function for the next part. File names are read as UTF-8, and may be empty. */',
          `function ${name}(request, options) {`,
          limits.has(script) && LIMITS,
          `  const parts = ${exported}(request, {`,
          "    defParamCharset: 'utf8',",
          '    ...options,',
          limits.has(script) && '    limits,',
          checks.has(script) && CHECK,
          '  });',
          '  const nextPart = async () => {',
          '    const part = await parts();',
          "    if (part?.pipe) part.filename ??= '';",
          '    return part;',
          '  };',
          thunks.has(script) ? THUNK : '  return Object.assign(nextPart, parts);',
          '}',
        ),
    });
    work.manifest.replace(work.from.alias, 'co-busboy', '^2.0.2');
  },
};

const LIMITS = `  // busboy refuses what reaches these limits, and they are meant to be reached.
  const limits = { ...options?.limits };
  for (const key of ['fileSize', 'fieldSize', 'parts']) {
    if (typeof limits[key] === 'number') limits[key] += 1;
  }`;

const CHECK = `    checkFile: (field, file, name, ...rest) => options?.checkFile?.(field, file, name ?? '', ...rest),`;

const THUNK = `  // It can be yielded too, as a thunk.
  const thunk = (done) => (done ? nextPart().then((part) => done(null, part), done) : nextPart());
  return Object.assign(thunk, parts);`;

/** Turns `yield parts` into `yield parts()`. Says whether nothing else can take it for a thunk. */
function callParts({ script, node }: Use): boolean {
  const call = script.callOf(node);
  if (!call) return false;
  const isSettled = (read: Node): boolean => {
    const parent = script.tree.parentOf(read)!;
    const runner = runnerOf(script, read);
    if (!runner && parent.type !== 'AwaitExpression')
      return isMember(parent) || script.callOf(read)?.arguments.length === 0;
    script.replace(read, `${script.editor.original(read)}()`);
    if (runner && callsHelper(runner, 'toPromise')) unwrapHelper(script, runner);
    return true;
  };
  return mentionsOf(call, script)
    .map((read) => read.type === 'Identifier' && isSettled(read))
    .every(Boolean);
}
