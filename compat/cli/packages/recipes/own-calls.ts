import type { Node } from '@babel/types';
import type { Cell } from '../../analysis/flow/cell';
import type { Place } from '../../analysis/flow/value';
import { Exported } from '../../analysis/models/exported';
import { callsMethod, isMember, keyOf } from '../../analysis/syntax/nodes';
import { spanOf } from '../../rewrite/editor';
import type { Script } from '../../rewrite/script';
import type { Work } from '../recipe';
import { needPackage } from './adapters';
import { callsHelper, runnerOf, unwrapHelper, yieldPromise } from './waiting';

/** An expression that gives a package's middleware. */
export interface Middleware {
  script: Script;
  node: Node;
}

/**
 * Keeps the places working where the app itself runs middleware that is no generator any more, as
 * in `yield guard.call(this, next)`. It has to follow the edits inside those expressions.
 */
export function keepOwnCalls(work: Work, found: Middleware[]): void {
  const seen = new Set<Node>();
  for (const { script, node: made } of found) {
    for (const node of placesOf(script, made)) {
      if (!seen.has(node)) keepCall(work, script, node);
      seen.add(node);
    }
  }
}

/** The middleware that the app runs, wherever it was made. The package must give nothing else. */
export function middlewareRunIn(work: Work): Middleware[] {
  const { functions, toPromiseCalls, wrappers } = work.facts();
  const isOurs = ({ values }: Cell): boolean =>
    values.some((value) => value instanceof Exported && value.from.alias === work.from.alias) &&
    values.every((value) => value instanceof Exported || value.isTracer);
  const places: Place[] = [
    ...[
      ...functions.flatMap(({ body }) => body?.waits ?? []),
      ...toPromiseCalls.map(({ wait }) => wait),
    ]
      .filter(({ operand }) => isOurs(operand.cell))
      .map(({ place }) => place),
    ...wrappers
      .filter(({ kind, inner }) => kind === 'convert' && isOurs(inner))
      .map(({ call }) => call.site),
  ];
  return places.flatMap((place) => {
    const script = work.script(place.path);
    const runner = script.nodeAt(place);
    const operand = runner?.type === 'YieldExpression' ? runner.argument : undefined;
    const node = runner?.type === 'CallExpression' ? runner.arguments[0] : operand;
    if (!node) return [];
    const isLent = callsMethod(node, 'call') || callsMethod(node, 'apply');
    return { script, node: isLent ? node.callee.object : node };
  });
}

/** The expression, or else the reads of the constant that holds it. */
function placesOf(script: Script, node: Node): Node[] {
  const { tree } = script;
  const parent = tree.parentOf(node)!;
  const isHeld = parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier';
  if (!isHeld || parent.id.type !== 'Identifier' || !tree.isConstant(parent.id)) return [node];
  return tree.readsOf(parent.id).flatMap((read) => placesOf(script, read));
}

function keepCall(work: Work, script: Script, node: Node): void {
  const { tree, editor } = script;
  const parent = tree.parentOf(node)!;
  const runner = runnerOf(script, node);
  if (isMember(parent) && /^(call|apply|bind)$/.test(keyOf(parent) ?? '')) {
    // The rewrite takes this away again, once the function around it is async.
    const convert = needPackage(work, script, ['koa-convert', '^2.0.0'], 'koaConvert');
    editor.wrap(spanOf(node), `${convert}.back(`, ')');
    const call = script.callOf(parent);
    if (call) yieldPromise(script, call);
  } else if (runner?.type === 'YieldExpression') {
    editor.suffix(node.end!, '(this)');
  } else if (runner && callsHelper(runner, 'toPromise')) {
    const context = runner.arguments[1];
    editor.suffix(node.end!, `(${context ? editor.current(context) : ''})`);
    unwrapHelper(script, runner);
  } else if (callsHelper(parent, 'convert') && parent.arguments.length === 1) {
    unwrapHelper(script, parent);
  }
}

/** What the calls of a package give. */
export function madeBy(uses: { script: Script; call?: Node }[]): Middleware[] {
  return uses.flatMap(({ script, call }) => (call ? { script, node: call } : []));
}
