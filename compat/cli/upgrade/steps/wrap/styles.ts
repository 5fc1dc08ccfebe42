import type { Facts } from '../../../analysis/facts';
import { functionOf, type Fn } from '../../../analysis/flow/functions';
import { Generated } from '../../../analysis/flow/pending';
import { usesOf } from '../../../analysis/flow/uses';
import { Opaque, type Value } from '../../../analysis/flow/value';
import { CONTEXT_NAME, NEXT_NAME } from '../../../analysis/models/context';
import { Exported } from '../../../analysis/models/exported';
import { CONVERTED_BACK } from '../../../analysis/models/koa';
import { Api, GIVES_PROMISE } from '../../../analysis/models/library';
import { Made } from '../../../analysis/models/containers';
import { Router, Routes } from '../../../analysis/models/routers';
import { flatValues, type Style } from '../../../analysis/wiring';
import { remember } from '../../../collections';
import { entryFor, isLegacy } from '../../../packages';
import { isBareGenerator, middlewareStyle } from '../../../packages/reading';
import { loadedFiles } from '../../../packages/reading/files';
import { looksLikeMiddleware } from '../../../plan/coroutines';
import { formOf } from '../../../plan/forms';
import { isStock, type Package } from '../../../project/packages';
import type { Draft } from '../../draft';
import { oldPackagesIn, packagesIn } from '../declared';

const GENERATOR_TEXT = /function\s*\*|\*\s*\w+\s*\(next\)|[rR]egenerator|__generator/;

/** Tells whether a value may be middleware that a container of one style cannot call. */
export class Styles {
  readonly isOnStock: boolean;
  private readonly facts: Facts;
  private readonly read = new Map<Value, Style | 'either' | undefined>();
  private readonly strays = new Map<Style, boolean>();

  constructor(private readonly draft: Draft) {
    this.facts = draft.analysis.facts;
    this.isOnStock = this.facts.apps.some(({ koa }) => isStock(koa));
  }

  /** Nothing if the code does not show it. What is no middleware suits either. */
  of(value: Value): Style | 'either' | undefined {
    return remember(this.read, value, () => this.styleOf(value));
  }

  /** A value of no known style may be any middleware that has gone out of sight. */
  misfits(values: readonly Value[], called: Style): Value[] {
    const other = called === 'async' ? 'generator' : 'async';
    return values.filter((value) => {
      const style = this.of(value);
      if (style) return style === other;
      if (other === 'generator' && value instanceof Exported && hasGenerators(value)) return true;
      return remember(this.strays, other, () => this.hasStray(other));
    });
  }

  /** An app, or its list of middleware. */
  isApp(value: Value): boolean {
    const apps = [...this.facts.wiring.apps] as Api[];
    return apps.some((app) => value === app || value === app.members.middleware);
  }

  /** koa-convert goes by the type of a function, so it misses a generator behind a wrapper. */
  suitsKoaConvert(value: Value): boolean {
    return value instanceof Exported
      ? isBareGenerator(value)
      : Boolean(functionOf(value)?.isGenerator);
  }

  private styleOf(value: Value): Style | 'either' | undefined {
    // koexist gives out an app's middleware in a form that takes either call.
    if (this.isApp(value)) return this.isOnStock ? 'async' : 'either';
    if (value instanceof Routes) return value.router.isMixed ? 'either' : value.router.style();
    if (value instanceof Made) return value.style();
    if (value === GIVES_PROMISE) return 'async';
    if (value === CONVERTED_BACK) return 'generator';
    if (value instanceof Exported) {
      const reading = middlewareStyle(value);
      return 'result' in reading ? reading.result : undefined;
    }
    const fn = functionOf(value);
    if (fn) return styleOfFunction(fn);
    return value instanceof Opaque || value instanceof Api ? undefined : 'either';
  }

  private hasStray(style: Style): boolean {
    const { functions, libraries, wiring } = this.facts;
    const loose = [...libraries].flatMap((value) =>
      value instanceof Exported && value.isLoose ? value.from.alias : [],
    );
    // One that no file imports by name may be loaded by a computed one.
    const isAstray = ({ alias }: Package): boolean =>
      loose.includes(alias) || !wiring.imported.has(alias);
    const hidden = wiring.products.filter(({ exits }) => exits.some((exit) => !exit.package));
    // Such as `mount(fn)`, which gives back what it gets.
    const passed = wiring.registrations
      .filter(({ host }) => !(host.converts || host.isApp || host instanceof Router))
      .filter(({ host }) => !host.onlyCalls())
      .flatMap(({ call }) => call.argsFrom(0).flatMap(flatValues));
    return (
      functions.some((fn) => isStray(fn, style)) ||
      [...hidden, ...passed].some((value) => this.of(value as Value) === style) ||
      (style === 'generator' && wiring.constructions.some(({ from }) => from.major! < 5)) ||
      this.packagesOf(style).some(isAstray)
    );
  }

  private packagesOf(style: Style): Package[] {
    const isModern = (from: Package): boolean =>
      entryFor(from.name).legacy ? !isLegacy(from) : from.name.startsWith('@koa/');
    const all =
      style === 'generator' ? oldPackagesIn(this.draft) : packagesIn(this.draft).filter(isModern);
    return all.filter(({ name }) => !entryFor(name).legacy?.canStay);
  }
}

/** Whether it is middleware of this style that may be registered where the code does not show. */
export function isStray(fn: Fn, style: Style): boolean {
  const isMiddleware =
    style === 'generator'
      ? fn.body &&
        !fn.body.isIterator &&
        (formOf(fn) || looksLikeMiddleware(fn) || fn.body.treatsThisAsContext)
      : fn.isAsync && CONTEXT_NAME.test(fn.params[0]?.name ?? '');
  return (
    Boolean(isMiddleware) &&
    (fn.uses.length === 0 ||
      usesOf(fn, 'escape').some(({ exit }) => !exit.package) ||
      // Such a host stands for a role that was traced or assumed.
      usesOf(fn, 'handler').some(({ registration }) => !('title' in registration.host)))
  );
}

function styleOfFunction(fn: Fn): Style | 'either' | undefined {
  if (fn.isWrapper) return undefined;
  const [first = '', second = ''] = fn.params.map(({ name }) => name);
  const givesGenerator = fn.returns.values.some(
    (result) => result instanceof Generated || functionOf(result)?.isGenerator,
  );
  if (fn.isGenerator || givesGenerator || (NEXT_NAME.test(first) && !fn.isArrow))
    return 'generator';
  const takesContext = CONTEXT_NAME.test(first) || NEXT_NAME.test(second);
  // No rewrite gives such a function, so it is where its author meant it to be.
  if (!takesContext && fn.isAsync && fn.usesThis) return 'either';
  return takesContext || fn.isAsync || (fn.isArrow && !fn.rest) ? 'async' : undefined;
}

function hasGenerators({ from, subpath }: Exported): boolean {
  if (!from.folder) return /\bkoa\b/.test(from.name);
  return [...loadedFiles(from.folder, subpath).texts.values()].some((text) =>
    GENERATOR_TEXT.test(text),
  );
}
