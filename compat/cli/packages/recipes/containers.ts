import type { CallExpression, Node } from '@babel/types';
import type { Call } from '../../analysis/flow/call';
import type { Cell } from '../../analysis/flow/cell';
import type { Exit, Place, Value } from '../../analysis/flow/value';
import type { Wait } from '../../analysis/flow/wait';
import { callsMethod, isMember, isPath, keyOf } from '../../analysis/syntax/nodes';
import { isWithin } from '../../project/discover';
import type { Package } from '../../project/packages';
import { undelegate } from '../../rewrite/awaits';
import { spanOf } from '../../rewrite/editor';
import { isTight, keepOnly } from '../../rewrite/expressions';
import type { Script } from '../../rewrite/script';
import type { Recipe, Work } from '../recipe';

/** Each can hold what the others make, and can only call that if it is of the same era. */
const CONTAINERS = ['koa-router', 'koa-route', 'koa-mount', 'koa-compose', 'koa-unless'];

/** For a package whose generator middleware gives way to `(ctx, next)` functions. */
export function containerRecipe(apply: Recipe['apply']): Recipe {
  return {
    with: CONTAINERS,
    apply(work) {
      apply(work);
      new Callers(work).adapt();
    },
  };
}

export function isOld({ from }: Work, other: Package): boolean {
  return other.alias === from.alias && other.name === from.name && other.major === from.major;
}

export function isOwn({ root }: Work, { path }: Pick<Place, 'path'>): boolean {
  return isWithin(root, path);
}

/** The code that runs a container's middleware itself, or has a package do so. */
class Callers {
  private readonly products;
  private readonly done = new Set<Node>();

  constructor(private readonly work: Work) {
    this.products = work.facts().wiring.products.filter(({ from }) => isOld(work, from));
  }

  adapt(): void {
    const { functions, toPromiseCalls } = this.work.facts();
    const waits = [
      ...functions.flatMap(({ body }) => body?.waits ?? []),
      ...toPromiseCalls.map(({ wait }) => wait),
    ];
    for (const wait of waits) {
      if (wait.operand.cell.values.some(this.isProduct)) this.at(wait.place, this.yielded, wait);
    }
    for (const { calls, exits } of this.products) {
      for (const call of calls) this.at(call.site, this.called, call);
      for (const exit of exits) if (exit.place) this.handedOut(exit, exit.place);
    }
  }

  private readonly isProduct = (value: Value): boolean =>
    this.products.some((product) => product === value);

  private at<Use>(
    place: Place,
    edit: (script: Script, node: Node, use: Use) => void,
    use: Use,
  ): void {
    if (!isOwn(this.work, place)) return;
    const script = this.work.script(place.path);
    const node = script.nodeAt(place);
    if (!node || this.done.has(node)) return;
    this.done.add(node);
    edit.call(this, script, node, use);
  }

  /** `yield middleware`, which co calls with its own context. */
  private yielded(script: Script, node: Node, { operand }: Wait): void {
    const { editor } = script;
    const isCall = node.type === 'CallExpression';
    const [value, context] = isCall ? node.arguments : ['argument' in node && node.argument];
    if (!value) return;
    if (!context || !isTight(value) || !operand.cell.isAll(this.isProduct))
      return this.asGenerator(script, value);
    editor.suffix(value.end!, `(${editor.original(context)})`);
    keepOnly(value, node as CallExpression, editor);
    script.release(editor.original((node as CallExpression).callee));
  }

  private called(script: Script, node: Node, { site, via }: Call): void {
    if (node.type !== 'CallExpression') return;
    const { callee, arguments: args } = node;
    const isCertain = site.callees.every(this.isProduct);
    if (site.isByCo) {
      const inner = args[callsMethod(node, 'call') ? 1 : 0]!;
      if (!isCertain || !this.unwrapped(script, node)) this.asGenerator(script, inner);
    } else if (!isMember(callee) || (via !== 'call' && via !== 'apply')) {
      this.asGenerator(script, callee);
    } else if (isCertain && via === 'call' && args.length === 1 && site.operand?.wait) {
      // With no `next`, only the context has to move.
      script.editor.drop({ start: callee.object.end!, end: callee.end! });
      if (site.operand.wait.kind === 'yield*')
        undelegate(script.tree.parentOf(node)!, script.editor);
    } else this.asGenerator(script, callee.object);
  }

  /** Drops the `co.wrap` of `const run = co.wrap(middleware)`, if `run` is only given a context. */
  private unwrapped(script: Script, node: CallExpression): boolean {
    const { tree, editor } = script;
    const holder = tree.parentOf(node)!;
    if (!callsMethod(node, 'wrap') || holder.type !== 'VariableDeclarator') return false;
    if (holder.id.type !== 'Identifier' || !tree.isConstant(holder.id)) return false;
    const runs = tree.readsOf(holder.id).map((read) => runOf(script, read));
    if (runs.length === 0 || !runs.every((run) => run !== undefined)) return false;

    for (const { call, context } of runs)
      script.replace(call, `${holder.id.name}(${editor.original(context)})`);
    keepOnly(node.arguments[0]!, node, editor);
    script.release(editor.original(node.callee.object));
    return true;
  }

  /** A package that has been given a generator so far goes on getting one. */
  private handedOut({ package: name, isNested }: Exit, place: Place): void {
    const sockets = this.work.find('koa-websocket').major;
    const isSocket = 'through' in place && place.through === 'ws' && sockets! < 3;
    if (!isSocket && (isNested || !name || name === 'koa')) return;
    this.at(
      place,
      (script, node) => {
        const args = 'arguments' in node ? node.arguments : [];
        const made = args.filter((arg) => this.isMadeAt(script, arg));
        for (const arg of made) this.asGenerator(script, arg);
        if (made.length > 0) return;
        const text = `Middleware from ${this.work.from.alias} is handed to ${name ?? 'koa-websocket'}, which may only call generators. Make it in that call, and upgrade again.`;
        this.work.refuse(text, place);
      },
      undefined,
    );
  }

  private isMadeAt(script: Script, arg: Node): boolean {
    const value = script.tree.valueOf(arg);
    if (value.type !== 'CallExpression') return false;
    const { callee } = value;
    if (isMember(callee) && /^(routes|middleware|allowedMethods)$/.test(keyOf(callee) ?? ''))
      return this.work.from.name === 'koa-router';
    const gives = ({ values }: Cell): boolean => values.some(this.isProduct);
    return this.work
      .facts()
      .wiring.registrations.some(
        ({ call: { site } }) =>
          site.path === script.path && script.nodeAt(site) === value && gives(site.result),
      );
  }

  /** The rewrite takes this off again, if the caller can become async. */
  private asGenerator(script: Script, node: Node): void {
    const { manifest } = this.work;
    if (!manifest.sectionOf('koa-convert')) manifest.add('koa-convert', '^2.0.0');
    script.editor.wrap(spanOf(node), `${script.need('koa-convert', 'koaConvert')}.back(`, ')');
  }
}

/** `run.call(ctx)`, `run.bind(ctx)()` or `run.bind(ctx).call()`. */
function runOf(script: Script, read: Node): { call: Node; context: Node } | undefined {
  const method = script.tree.parentOf(read)!;
  const first = script.callOf(method);
  const [context, ...more] = first?.arguments ?? [];
  if (!first || !isPath(context) || more.length > 0) return undefined;
  if (keyOf(method) === 'call') return { call: first, context: context! };
  const after = script.tree.parentOf(first)!;
  const call = script.callOf(keyOf(after) === 'call' ? after : first);
  const isRun = keyOf(method) === 'bind' && call?.arguments.length === 0;
  return isRun ? { call, context: context! } : undefined;
}
