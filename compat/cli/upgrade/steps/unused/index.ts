import path from 'node:path';
import type { Node } from '@babel/types';
import { isMember } from '../../../analysis/syntax/nodes';
import { entryFor } from '../../../packages';
import { RUNNER_ENTRIES } from '../../../project/koexist-source';
import type { Package } from '../../../project/packages';
import { removeStatement } from '../../../rewrite/removal';
import type { Script } from '../../../rewrite/script';
import type { Draft } from '../../draft';
import { emptyOutcome, type Note, type Outcome } from '../../step';
import { Scripts } from '../scripts';
import { mayBeComputed, mentionOf, peerOf } from './mentions';
import { withoutRequire } from './setup';
import { generatorTestIn } from './tests';
import { textsUnder, type Texts } from './texts';

/** What only serves generators or thunks. To import one of these does nothing by itself. */
const FOR_GENERATORS = /^(co|co-[\w.-]+|thunkify(-\w+)?|thunkify-wrap|thenify|koa-convert)$/;

/** Drops what only the old code needed. */
export function dropUnused(draft: Draft): Outcome {
  const outcome = emptyOutcome();
  for (const root of draft.scope.packages) {
    const texts = textsUnder(root);
    const declared = (): Package[] => draft.packages.declaredFor(path.join(root, 'package.json'));
    const runners = [
      ...declared()
        .filter(isRunner)
        .map(({ alias }) => alias),
      ...declared()
        .filter(({ name }) => name === 'koexist')
        .flatMap(({ alias }) => RUNNER_ENTRIES.map((entry) => `${alias}/${entry}`)),
    ];
    for (const name of runners) outcome.left.push(...dropRunner(name, root, texts, draft));
    // One that goes may have been all that asked for another as its peer.
    while (declared().some((from) => isCandidate(from) && dropPackage(from, root, texts, draft)));
  }
  return outcome;
}

function isRunner({ name }: Package): boolean {
  return Boolean(entryFor(name).legacy?.runsTests);
}

function isCandidate(from: Package): boolean {
  return !isRunner(from) && (FOR_GENERATORS.test(from.name) || Boolean(entryFor(from.name).legacy));
}

function dropPackage({ alias, name }: Package, root: string, texts: Texts, draft: Draft): boolean {
  if (peerOf(alias, root, draft) || mayBeComputed(alias, texts, draft)) return false;
  const next = draft.copy();
  // Such as co-supertest, which patches another package.
  const mayPatch = /^co-(.*(mocha|test|tape|jasmine|agent|patch).*)$/.test(name);
  if (FOR_GENERATORS.test(name) && !mayPatch) {
    editImporters(alias, next, (script) => {
      for (const { local } of script.importsOf(alias)) if (local) script.release(local.name);
    });
  }
  if (mentionOf(alias, texts, next)) return false;
  uninstall(alias, root, next);
  draft.adopt(next);
  return true;
}

/** Gives the reason, if it has to stay. */
function dropRunner(name: string, root: string, texts: Texts, draft: Draft): Note[] {
  const isDeclared = draft.manifest(root).ranges.has(name);
  if (!isDeclared && !mentionOf(name, texts, draft)) return [];
  const test = generatorTestIn(root, texts, draft);
  if (test) {
    const text = `${name} stays: this generator may be a test or a hook, and its runner alone would pass it without running it.`;
    return [{ text, at: { path: test.path, line: test.line } }];
  }

  const next = draft.copy();
  editImporters(name, next, (script) => removeSetUp(name, script), root);
  for (const file of texts.configuration)
    next.write(file, withoutRequire(name, file, next.read(file)!));
  const at = mentionOf(name, texts, next);
  if (at) {
    const linesIn = (from: Draft): string[] => from.read(at.path)!.split(/\r\n?|\n/);
    at.line = linesIn(draft).indexOf(linesIn(next)[at.line - 1]!) + 1 || at.line;
  }
  if (at)
    return [{ text: `No generator test is left. Take ${name} out here, and upgrade again.`, at }];
  uninstall(name, root, next);
  draft.adopt(next);
  return [];
}

/** Removes statements such as `require('mocha-generators').install()`. */
function removeSetUp(name: string, script: Script): void {
  const statementOf = (node: Node): Node | undefined => {
    const parent = script.tree.parentOf(node)!;
    if (parent.type === 'Program' || parent.type === 'BlockStatement') return node;
    const isHead = isMember(parent) ? parent.object === node : script.callOf(node) === parent;
    return isHead || parent.type === 'ExpressionStatement' ? statementOf(parent) : undefined;
  };
  for (const { node, local, uses, picked } of script.importsOf(name)) {
    // Code may use what is imported by name, as a configuration does Vitest's plugin.
    if (picked.length > 0) continue;
    for (const use of local ? uses : [node]) {
      const statement = statementOf(use);
      if (!statement) continue;
      removeStatement(statement, script.editor);
      // A comment at the end of its line is about it.
      const { text } = script.editor;
      const comment = /^[ \t]*\/\/.*(\r\n?|\n)?/.exec(text.slice(statement.end!))?.[0];
      if (comment)
        script.editor.remove({ start: statement.end!, end: statement.end! + comment.length });
    }
    if (local) script.release(local.name);
  }
}

function editImporters(
  name: string,
  draft: Draft,
  edit: (script: Script) => void,
  root = '',
): void {
  const scripts = new Scripts(draft);
  const files = draft.scope.targets.filter((file) => file.startsWith(root && root + path.sep));
  for (const script of scripts.matching(RegExp(`['"\`]${name}['"\`/]`), files)) edit(script);
  scripts.save();
}

function uninstall(name: string, root: string, draft: Draft): void {
  const manifest = draft.manifest(root);
  manifest.remove(name);
  draft.writeManifest(root, manifest);
}
