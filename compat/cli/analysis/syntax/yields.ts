import type { Node, YieldExpression } from '@babel/types';
import { appended, type Cell } from '../flow/cell';
import { UNKNOWN } from '../flow/value';
import { drive, type Wait } from '../flow/wait';
import { paramIndex } from './calls';
import { fault, placeOf, type Env } from './env';
import { evaluate } from './expressions';
import { bare, callsMethod, isPath } from './nodes';
import { expectOperand } from './operands';

export function readYield(node: YieldExpression, env: Env): Cell {
  const { flow, frame } = env;
  const { argument } = node;
  const body = frame.fn!.body!;
  if (!argument) {
    fault('It yields nothing, which co refuses', node, env);
    return flow.of(UNKNOWN);
  }

  const wait: Wait = {
    kind: node.delegate ? 'yield*' : 'yield',
    place: placeOf(node, env),
    operand: env.file.operands.get(bare(argument)) ?? expectOperand(argument, env),
    result: flow.cell(),
    driver: body.driver,
    readsDriver: flow.cell(),
    owner: frame.fn,
    param: paramIndex(lentBy(argument) ?? argument, env),
    usage: usageOf(node, env),
  };
  evaluate(argument, env);
  if (wait.param !== undefined) (frame.yieldsOf[wait.param] ??= []).push(node);
  body.waits = appended(body.waits, wait);
  drive(wait);
  return wait.result;
}

/** The `next` of `other.call(this, next)`. */
function lentBy(node: Node): Node | undefined {
  const isLending = callsMethod(node, 'call') && node.arguments.length === 2;
  return isLending && isPath(node.arguments[0]) ? node.arguments[1] : undefined;
}

function usageOf(node: Node, { file }: Env): Wait['usage'] {
  const parent = file.ancestors.at(-2);
  if (file.passedOn.has(node)) return 'returned';
  if (parent?.type === 'YieldExpression') return 'yielded';
  return parent?.type === 'ExpressionStatement' ? undefined : 'kept';
}
