import { isFunction, isIdentifier, type Node } from '@babel/types';
import { entryFor } from '..';
import type { Value } from '../../analysis/flow/value';
import { Exported } from '../../analysis/models/exported';
import { callsMethod, isMember, keyOf } from '../../analysis/syntax/nodes';
import { requiredBy } from '../../rewrite/import-lines';
import type { Script } from '../../rewrite/script';
import type { Work } from '../recipe';
import { isContext } from './contexts';
import { mentionsOf } from './each-call';
import { callsHelper, unwrapHelper } from './waiting';

/**
 * The old package gave a generator, and the new one gives `(ctx, next)` middleware. Koa takes both.
 * This sees to the code that does not: the app's own `middleware.call(this, next)`, and other packages.
 */
export function adaptCallers(work: Work): void {
  const sites = new Map<Node, Script>();
  let isPlain = true;
  for (const script of work.importers()) {
    const uses = script.importsOf(work.from.alias).flatMap((imported) => imported.uses);
    for (const use of uses) {
      const call = script.callOf(use);
      isPlain &&= call !== undefined;
      // As in `passport.authenticate()`.
      const holder = script.tree.parentOf(use)!;
      const maker = call ?? (isMember(holder) ? script.callOf(holder) : undefined);
      for (const made of maker ? mentionsOf(maker, script) : []) {
        const parent = script.tree.parentOf(made)!;
        noteUnknownCaller(work, script, made);
        isPlain &&= isAppUse(parent, script);
        if (isRunByHand(script, made)) sites.set(made, script);
        if (call && callsHelper(parent, 'convert')) unwrapHelper(script, parent);
      }
    }
  }
  if (!isPlain) followFurther(work, sites);

  for (const [node, script] of sites) {
    const convert = script.need('koa-convert', 'convert');
    script.editor.wrap({ start: node.start!, end: node.end! }, `${convert}.back(`, ')');
    if (!work.manifest.ranges.has('koa-convert')) work.manifest.add('koa-convert', '^2.0.0');
  }
}

function isRunByHand(script: Script, made: Node): boolean {
  const parent = script.tree.parentOf(made)!;
  if (isMember(parent)) return /^(call|apply|bind)$/.test(keyOf(parent) ?? '');
  if (parent.type !== 'CallExpression' || parent.callee === made) return false;
  const runner = isMember(parent.callee) ? parent.callee.object : parent.callee;
  return script.importsOf('co').some(({ uses }) => uses.includes(runner));
}

function isAppUse(node: Node, script: Script): boolean {
  if (!callsMethod(node, 'use')) return false;
  const { object } = node.callee;
  return /app$/i.test(script.editor.original(object)) || isAppUse(object, script);
}

function followFurther(work: Work, sites: Map<Node, Script>): void {
  const { alias } = work.from;
  const { functions, libraries, toPromiseCalls, wiring } = work.facts();
  const isOurs = (value: Value): boolean =>
    value instanceof Exported &&
    value.from.alias === alias &&
    value.from.folder === work.from.folder;

  const yields = functions.flatMap(({ body }) => body?.waits ?? []);
  const waited = [...yields, ...toPromiseCalls.map(({ wait }) => wait)].flatMap(({ operand }) =>
    operand.method === 'call' && operand.site?.callees.some(isOurs) ? operand.site : [],
  );
  // What a call of the package gave is middleware. Its other functions may be lent a `this` too.
  const lent = wiring.lent.flatMap(({ value, call }) =>
    value instanceof Exported && isOurs(value) && value.steps?.at(-1) === '()' ? call.site : [],
  );
  for (const site of [...waited, ...lent]) {
    const script = work.script(site.path);
    const call = script.nodeAt(site);
    if (call && (callsMethod(call, 'call') || callsMethod(call, 'apply')))
      sites.set(call.callee.object, script);
  }
  const isLoose = (value: Value): boolean => value instanceof Exported && value.isLoose;
  if ([...libraries].filter(isOurs).some(isLoose)) noteChains(work, sites);
}

/** Middleware that has gone out of sight may end up in a chain of the app's own making. */
function noteChains(work: Work, sites: Map<Node, Script>): void {
  for (const script of work.scripts(/\*\s*\w*\s*\(next\)/)) {
    const { tree } = script;
    for (const node of tree.nodes) {
      if (!callsMethod(node, 'call') || sites.has(node.callee.object)) continue;
      const [context] = node.arguments;
      const isKept = !/^(Yield|Await)Expression$/.test(tree.parentOf(node)!.type);
      const outer = tree.ancestorsOf(node).filter((each) => isFunction(each));
      const isInMiddleware = outer.some(
        ({ generator, params }) => generator && isIdentifier(params[0], { name: 'next' }),
      );
      if (node.arguments.length !== 2 || !isKept || !isInMiddleware || !isContext(script, context!))
        continue;
      work.differs(
        `The middleware of ${work.from.alias} is now async. If it can get to this call, wrap it in convert.back() from koa-convert.`,
        script.spotOf(node),
      );
    }
  }
}

/** Nothing tells how a package without a model calls the middleware that it is handed. */
function noteUnknownCaller(work: Work, script: Script, made: Node): void {
  const { tree } = script;
  const parent = tree.parentOf(made)!;
  const callee = parent.type === 'CallExpression' ? tree.valueOf(parent.callee) : undefined;
  const name = callee?.type === 'CallExpression' && requiredBy(callee);
  if (!name || !name.startsWith('koa-') || entryFor(name).model || name === 'koa-convert') return;
  work.differs(
    `The middleware of ${work.from.alias} is now async, and is handed to ${name}. If that can only call generators, upgrade it too, or wrap the middleware in convert.back() from koa-convert.`,
    script.spotOf(made),
  );
}
