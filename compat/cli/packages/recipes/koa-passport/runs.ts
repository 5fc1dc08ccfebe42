import type { Node } from '@babel/types';
import type { Cell } from '../../../analysis/flow/cell';
import type { Wait } from '../../../analysis/flow/wait';
import { Exported } from '../../../analysis/models/exported';
import { spanOf } from '../../../rewrite/editor';
import type { Script } from '../../../rewrite/script';
import type { Work } from '../../recipe';
import { needPackage } from '../adapters';
import { callsHelper, unwrapHelper } from '../waiting';

/** Sees to `yield passport.authenticate(…)`, and to what `migrate` has made of that and of `call`. */
export function keepRuns(work: Work): void {
  const { functions, toPromiseCalls, wrappers } = work.facts();
  const isOurs = ({ values }: Cell): boolean =>
    values.some((value) => value instanceof Exported && value.from.alias === work.from.alias) &&
    values.every((value) => value instanceof Exported || value.isTracer);

  const yields = functions.flatMap(({ body }) => body?.waits ?? []);
  for (const wait of [...yields, ...toPromiseCalls.map((call) => call.wait)]) {
    const isLent = /^(call|apply)$/.test(wait.operand.method ?? '');
    if (!isLent && isOurs(wait.operand.cell)) keepRun(work, work.script(wait.place.path), wait);
  }
  for (const { kind, inner, call } of wrappers) {
    if (kind !== 'convert' || !isOurs(inner)) continue;
    const script = work.script(call.site.path);
    const node = script.nodeAt(call.site);
    if (node && callsHelper(node, 'convert')) unwrapHelper(script, node);
  }
}

function keepRun(work: Work, script: Script, { place, owner }: Wait): void {
  const { editor } = script;
  const runner = script.nodeAt(place);
  const adapt = (node: Node): void => {
    const convert = needPackage(work, script, ['koa-convert', '^2.0.0'], 'convert');
    editor.wrap(spanOf(node), `${convert}.back(`, ')');
  };
  if (runner?.type === 'YieldExpression') {
    // co gave it the context, which only a handler is sure to have as its `this`.
    const isHandler = owner!.uses.some(({ kind }) => kind === 'handler');
    if (isHandler) editor.suffix(runner.end!, '(this)');
    else adapt(runner.argument!);
  } else if (runner?.type === 'CallExpression') {
    const [middleware, context] = runner.arguments as [Node, Node?];
    if (!context || !callsHelper(runner, 'toPromise')) return adapt(middleware);
    editor.suffix(middleware.end!, `(${editor.current(context)})`);
    unwrapHelper(script, runner);
  }
}
