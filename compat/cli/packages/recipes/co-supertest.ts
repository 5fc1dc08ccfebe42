import { METHODS } from 'node:http';
import type { CallExpression, Node } from '@babel/types';
import { Foreign } from '../../analysis/models/library';
import { callsMethod, isMember, keyOf, type Member } from '../../analysis/syntax/nodes';
import { isParenthesized } from '../../rewrite/editor';
import { removeStatement } from '../../rewrite/removal';
import type { Script } from '../../rewrite/script';
import type { Recipe, Work } from '../recipe';

// co-supertest patches supertest for the whole process, so that `.end()` with no callback gives a
// thunk. Since supertest 2, the request itself can be awaited.

type End = CallExpression & { callee: Member };

const OF_REQUEST = new Set([...METHODS.map((method) => method.toLowerCase()), 'del', 'expect']);

export const recipe: Recipe = {
  apply(work) {
    work.importers().forEach((script) => redirectImports(script, work.from.alias));
    for (const script of work.scripts(/\.\s*end\s*\(/)) {
      const ends = script.tree.nodes.filter(isBareEnd).reverse();
      for (const end of ends) if (isOfRequest(end, script, work)) dropEnd(end, script, work);
    }

    const { major = Infinity } = work.find('supertest');
    if (work.manifest.ranges.has('supertest') && major >= 2) {
      work.manifest.remove(work.from.alias);
      return;
    }
    work.manifest.replace(work.from.alias, 'supertest', '^7.1.0');
    if (major === 0) {
      work.differs('A function given to expect() of supertest now has to throw to fail the test.');
    }
  },
};

function redirectImports(script: Script, alias: string): void {
  for (const imported of script.importsOf(alias)) {
    const { node } = imported;
    const statement = node.type === 'ImportDeclaration' ? node : script.tree.parentOf(node)!;
    const onlyPatches =
      statement.type === 'ExpressionStatement' ||
      (statement.type === 'ImportDeclaration' && statement.specifiers.length === 0);
    if (onlyPatches) removeStatement(statement, script.editor);
    else script.redirect(imported, 'supertest');
  }
}

function isBareEnd(node: Node): node is End {
  return callsMethod(node, 'end') && node.arguments.length === 0;
}

function isOfRequest(end: End, script: Script, work: Work): boolean {
  const methods = methodsBefore(end.callee.object, script);
  if (methods.includes('expect')) return true;

  const { functions, toPromiseCalls } = work.facts();
  const operands = [
    ...functions.flatMap(({ body }) => body?.waits ?? []),
    ...toPromiseCalls.map(({ wait }) => wait),
  ].flatMap(({ operand }) => [operand, ...operand.parts]);
  const waited = operands.find(
    ({ site }) => site?.path === script.path && site.start === end.start && site.end === end.end,
  );
  const makers = waited?.receiver?.values.filter((value) => value instanceof Foreign) ?? [];
  if (makers.length > 0) return makers.some(({ name }) => name.endsWith('supertest'));

  const isUsed = script.tree.parentOf(end)!.type !== 'ExpressionStatement';
  const isInTests = waited !== undefined || script.importsOf(work.from.alias).length > 0;
  return isUsed && isInTests && methods.some((name) => OF_REQUEST.has(name));
}

/** The names that are called on the way to a value: `get` and `set`, in `a.get().set()`. */
function methodsBefore(node: Node, script: Script): string[] {
  const call = script.tree.valueOf(node);
  if (call.type !== 'CallExpression') return [];
  const { callee } = call;
  if (callee.type === 'Identifier') return [callee.name];
  return isMember(callee) ? [keyOf(callee) ?? '', ...methodsBefore(callee.object, script)] : [];
}

function dropEnd(end: End, script: Script, work: Work): void {
  const { editor, tree } = script;
  const parent = tree.parentOf(end)!;
  if (parent.type === 'CallExpression' && parent.callee === end) {
    editor.drop({ start: end.callee.end!, end: end.end! });
    return;
  }
  const dot = editor.find('.', end.callee.object.end!);
  const gap = /\s*$/.exec(editor.text.slice(0, dot).slice(-200))![0].length;
  const followsComment = editor.ast.comments!.some((comment) => comment.end === dot - gap);
  editor.remove({ start: followsComment ? dot : dot - gap, end: end.end! });

  if (parent.type === 'ExpressionStatement') {
    work.differs('This request is never sent, and never was. Await it.', script.spotOf(end));
  } else if (isAwaitedHelper(parent, script) && !isParenthesized(end)) {
    editor.drop({ start: parent.start!, end: end.start! });
    editor.drop({ start: end.end!, end: parent.end! });
    script.release(editor.original(parent.callee));
  }
}

function isAwaitedHelper(node: Node, script: Script): node is CallExpression {
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return false;
  const isAwaited = script.tree.parentOf(node)!.type === 'AwaitExpression';
  return isAwaited && /^toPromise\d*$/.test(node.callee.name);
}
