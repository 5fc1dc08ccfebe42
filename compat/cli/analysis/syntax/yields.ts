import type { Node, YieldExpression } from '@babel/types';
import { appended, type Cell } from '../flow/cell';
import { UNKNOWN } from '../flow/value';
import { drive, type Handover, type Wait } from '../flow/wait';
import { paramIndex } from './calls';
import { fault, placeOf, type Env } from './env';
import { evaluate } from './expressions';
import { bare, callsMethod, isPath, nameOf, outcomesOf } from './nodes';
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
  else wait.handovers = handoversIn(argument, env);
  frame.hasPaused ||= node === frame.pause;
  body.waits = appended(body.waits, wait);
  drive(wait);
  return wait.result;
}

function handoversIn(argument: Node, env: Env): Handover[] | undefined {
  const handovers: Handover[] = [];
  for (const branch of outcomesOf(argument)) {
    const isCall = branch.type === 'CallExpression';
    const mentions = isCall
      ? branch.arguments.slice(callsMethod(branch, 'call') ? 1 : 0)
      : [branch];
    if (mentions.some(({ type }) => type === 'SpreadElement')) continue;
    mentions.forEach((node, at) => {
      const param = paramIndex(node, env);
      if (param === undefined || !mayBeNext(param, env)) return;
      (env.frame.yieldsOf[param] ??= []).push(node);
      const operand = env.file.operands.get(branch)!;
      const place = { start: node.start!, end: node.end! };
      handovers.push({ param, place, operand, argument: isCall ? at : undefined });
    });
  }
  return handovers.length > 0 ? handovers : undefined;
}

/** Most yields hand on some parameter, and to keep them all would cost memory. */
function mayBeNext(param: number, { frame }: Env): boolean {
  return /next|down/i.test(frame.fn!.params[param]!.name);
}

/** The `next` of `other.call(this, next)`. */
function lentBy(node: Node): Node | undefined {
  const isLending = callsMethod(node, 'call') && node.arguments.length === 2;
  // `co.call(this, next)` runs it, and is no middleware.
  return isLending && nameOf(node.callee.object) !== 'co' && isPath(node.arguments[0])
    ? node.arguments[1]
    : undefined;
}

function usageOf(node: Node, { file }: Env): Wait['usage'] {
  const parent = file.ancestors.at(-2);
  if (file.passedOn.has(node)) return 'returned';
  if (parent?.type === 'YieldExpression') return 'yielded';
  return parent?.type === 'ExpressionStatement' ? undefined : 'kept';
}
