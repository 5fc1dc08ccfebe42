import { isExpression, isFunction, isLoop, type Node } from '@babel/types';
import { childrenOf, isInside } from './nodes';

/** Whether the code after a statement is never reached. In doubt, it is. */
export function alwaysLeaves(node: Node | null | undefined): boolean {
  switch (node?.type) {
    case 'ReturnStatement':
    case 'ThrowStatement':
      return true;
    case 'BlockStatement':
      return node.body.some(alwaysLeaves);
    case 'IfStatement':
      return alwaysLeaves(node.consequent) && alwaysLeaves(node.alternate);
    case 'TryStatement':
      return alwaysLeaves(node.block) && (!node.handler || alwaysLeaves(node.handler.body));
    default:
      return false;
  }
}

// What may have happened on the way to a point. Where two ways meet, the greater holds.
const UNREACHED = 0;
const NONE_RAN = 1;
const ONE_RAN = 2;

/** The first of `marks` that may run after one of them has run, in one call of a function. */
export function secondRun(body: Node, marks: Node[]): Node | undefined {
  let second: Node | undefined;
  let passed = 0;
  let jumped = UNREACHED;

  const through = (nodes: Node[], state: number): number =>
    nodes.reduce((current, node) => after(node, current), state);

  function after(node: Node | null | undefined, state: number): number {
    if (!node || second || state === UNREACHED || isFunction(node)) return state;
    // Most of a body has no mark in it, and no way out.
    if (isExpression(node) && !marks.some((mark) => isInside(mark, node))) return state;
    const before = passed;
    const sinceThen = (): number => (passed > before ? ONE_RAN : state);
    switch (node.type) {
      case 'IfStatement':
      case 'ConditionalExpression': {
        const tested = after(node.test, state);
        return Math.max(after(node.consequent, tested), after(node.alternate, tested));
      }
      case 'ReturnStatement':
      case 'ThrowStatement':
        after(node.argument, state);
        return UNREACHED;
      case 'BreakStatement':
      case 'ContinueStatement':
        jumped = Math.max(jumped, state);
        return UNREACHED;
      case 'SwitchStatement': {
        const tests = node.cases.flatMap(({ test }) => test ?? []);
        const entry = through([node.discriminant, ...tests], state);
        const last = node.cases.reduce(
          (above, { consequent }) => through(consequent, Math.max(entry, above)),
          UNREACHED,
        );
        return Math.max(entry, last, jumped);
      }
      case 'TryStatement': {
        const tried = after(node.block, state);
        const ended = Math.max(tried, node.handler ? after(node.handler, sinceThen()) : UNREACHED);
        const beforeFinally = passed;
        after(node.finalizer, sinceThen());
        return passed > beforeFinally ? ONE_RAN : ended;
      }
    }

    let end = through(childrenOf(node), state);
    if (isLoop(node) && passed > before) end = through(childrenOf(node), ONE_RAN);
    if (isLoop(node) || node.type === 'LabeledStatement') return Math.max(state, end, jumped);
    if (!marks.includes(node)) return end;
    if (end === ONE_RAN) second ??= node;
    passed++;
    return ONE_RAN;
  }

  after(body, NONE_RAN);
  return second;
}
