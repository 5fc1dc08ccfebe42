import { METHODS } from 'node:http';
import type { Facts } from '../facts';
import { type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import type { Form } from '../flow/uses';
import { Opaque, PROMISE, Value } from '../flow/value';
import type { Exit, Key } from '../flow/value';
import type { Caller, Product, Style } from '../wiring';
import { type Package } from '../../project/packages';
import { legacyHost, modernHost, register } from './handlers';
import { Api, native } from './library';

export const VERBS = new Set([...METHODS.map((method) => method.toLowerCase()), 'all', 'del']);

/** A container's release, and whether that is one for Koa 1. */
export interface Release {
  from: Package;
  isLegacy: boolean;
  facts: Facts;
}

/** Middleware that a router or a container makes, in the style of its release. */
export class Made extends Opaque implements Product {
  readonly title: string;
  readonly calls: Call[] = [];
  readonly exits: Exit[] = [];

  constructor(
    readonly from: Package,
    readonly style: () => Style | undefined,
    { wiring }: Facts,
  ) {
    super();
    this.title = titleOf(from);
    wiring.products.push(this);
  }

  override call(call: Call): void {
    this.calls.push(call);
    if (this.style() !== 'async') return super.call(call);
    call.answer(this, PROMISE);
    call.escapeArguments(this.exitAt(call.site));
  }

  override escape(exit: Exit): void {
    this.exits.push(exit);
  }
}

/** Registers the arguments of a call with a host, and keeps the call for `check` to judge. */
export function give(facts: Facts, call: Call, host: Caller, form: Form, isRoute?: boolean): void {
  facts.wiring.registrations.push({ call, host, form });
  register(call.argsFrom(0), { form, place: call.site, isRoute, host });
}

/** koa-route, which has a function for each verb. */
export class RouteMakers extends Api {
  private readonly maker: Value;

  constructor(private readonly release: Release) {
    super({});
    const [host, made] = [containerHost(release), containerResult(release)];
    this.maker = native((call) => {
      give(release.facts, call, host, 'captures', true);
      return made;
    });
  }

  override get(key: Key, into: Cell): void {
    if (key === undefined || VERBS.has(key)) into.add(this.maker);
    else super.get(key, into);
  }

  override escape(exit: Exit): void {
    this.release.facts.wiring.lost.push({ from: this.release.from, exit });
  }
}

/**
 * A function that takes middleware, as koa-compose and koa-mount do. `givesItBack` tells the calls
 * that leave it to another container to call that.
 */
export function container(release: Release, givesItBack?: (call: Call) => boolean): Value {
  const host = containerHost(release);
  const passing = { ...host, onlyCalls: () => undefined };
  const passed = new Made(release.from, () => undefined, release.facts);
  const made = containerResult(release);
  return native((call) => {
    const isPassed = givesItBack?.(call);
    give(release.facts, call, isPassed ? passing : host, 'middleware');
    return isPassed ? passed : made;
  });
}

export function containerResult({ from, isLegacy, facts }: Release): Value {
  return new Made(from, () => styleOf(from, isLegacy), facts);
}

export function containerHost({ from, isLegacy }: Release): Caller {
  const objection = `This version of ${from.name} can only call generators. Upgrade it, and run migrate again.`;
  const host = isLegacy ? legacyHost(objection) : modernHost(false);
  return { ...host, title: titleOf(from), onlyCalls: () => styleOf(from, isLegacy) };
}

/** A release that is not known is taken for an old one, which is too little to call code broken. */
export function styleOf({ major }: Package, isLegacy: boolean): Style | undefined {
  if (!isLegacy) return 'async';
  return major === undefined ? undefined : 'generator';
}

export function titleOf({ name, major }: Package): string {
  return major === undefined ? name : `${name} ${major}`;
}
