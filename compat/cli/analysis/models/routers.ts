import { METHODS } from 'node:http';
import { remember } from '../../collections';
import type { Facts, RouterFacts } from '../facts';
import { propertyOf, type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import type { Form, Host, Registration } from '../flow/uses';
import { Opaque, PROMISE, SHARED, UNKNOWN, Value } from '../flow/value';
import type { Exit, Key, Place } from '../flow/value';
import type { Caller, Construction, Product, Style } from '../wiring';
import { isBefore, isStock, type Package } from '../../project/packages';
import { legacyHost, modernHost, Mountable, register } from './handlers';
import { Api, native } from './library';

export const VERBS = new Set([...METHODS.map((method) => method.toLowerCase()), 'all', 'del']);

export const OLD_ROUTER = 'koa-router before 5';

const UPGRADE_ROUTER =
  'koa-router before 5.2 can only call generators. Upgrade it, and run migrate again.';
const MOVE_TO_ROUTER =
  'Only koa-router before 5 gives an app routes, and it can only call generators. ' +
  'Move the route to a router of version 5.2 or later, and run migrate again.';

/** A container's release, and whether that is one for Koa 1. */
interface Release {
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

/** One `new Router()` in the source. */
export class Router extends Value implements RouterFacts, Caller {
  isMixed = false;
  /** Something other than an app or another router gets its routes. */
  isHidden = false;
  readonly mounts: Host[] = [];
  readonly routes: Routes = new Routes(this);
  private readonly methods = new Map<Key, Value>();
  private readonly allowedMethods = native((call) => {
    call.escapeArguments({ how: 'is handed to a router', place: call.site });
    return new Made(this.construction.from, () => this.style(), this.facts);
  });
  private isAsking = false;

  constructor(
    readonly construction: Construction,
    /** True for koa-router 5. */
    readonly passesNextFirst: boolean,
    private readonly facts: Facts,
  ) {
    super();
    facts.wiring.products.push(this.routes);
  }

  get place(): Place {
    return this.construction.call.site;
  }

  get title(): string {
    const title = titleOf(this.construction.from);
    return this.isOutOfReach ? title : `${title} on stock Koa`;
  }

  /** koa-router 5.0 and 5.1 compose a route's handlers at once, where nothing can adapt them. */
  get isOutOfReach(): boolean {
    return this.passesNextFirst && isBefore(this.construction.from, 5, 2);
  }

  /** The style of the middleware that it gives, unless a container of either era can call that. */
  style(): Style | undefined {
    return this.isMixed ? undefined : styleOf(this.construction.from, this.passesNextFirst);
  }

  onlyCalls(): Style | undefined {
    if (this.isOutOfReach) return 'generator';
    const { apps } = this.facts;
    const isOnStock = apps.length > 0 && apps.every(({ koa }) => isStock(koa));
    return isOnStock && !this.adaptsRouters() ? this.style() : undefined;
  }

  override get weight(): number {
    return 1;
  }

  adaptsRouters(): boolean {
    if (this.isMixed || this.isAsking) return true;
    // koexist finds a router wherever it is hidden.
    const { apps } = this.facts;
    if (apps.length > 0 && !apps.some(({ koa }) => isStock(koa))) return true;
    this.isAsking = true;
    const isSeen = this.mounts.length > 0 && this.mounts.every((host) => host.adaptsRouters());
    this.isAsking = false;
    return isSeen && !this.isHidden;
  }

  objection(): string | undefined {
    if (this.isOutOfReach) return UPGRADE_ROUTER;
    if (!this.passesNextFirst || this.adaptsRouters()) return undefined;
    return (
      'Its koa-router 5 is not known to run on koexist, and on stock Koa it can only call generators. ' +
      'Wrap the router in mixed(), and run migrate again.'
    );
  }

  override get(key: Key, into: Cell): void {
    into.add(remember(this.methods, key, () => new Method(this, key)));
  }

  override set(key: Key, from: Cell, place: Place): void {
    SHARED.set(key, from, place);
  }

  override escape(exit: Exit): void {
    this.construction.exits.push(exit);
  }

  override invoke(key: Key, call: Call): void {
    this.construction.calls.push({ method: key, call });
    if (key === 'routes' || key === 'middleware') return call.answer(this, this.routes);
    if (key === 'allowedMethods') return this.allowedMethods.call(call);
    const { facts, construction } = this;
    const isRoute = key === undefined || key === 'register' || VERBS.has(key);
    if (key === 'param') give(facts, call, this, 'param', true);
    else if (isRoute || key === 'use') give(facts, call, this, 'middleware', isRoute);
    else if (key !== 'prefix' && key !== 'redirect') return SHARED.invoke(key, call);
    if (key !== 'param') noteRoute(facts, call, key, construction);
    call.answer(this, this);
  }
}

/** A router's method, taken off it, as in `router[verb].apply(router, args)`. */
class Method extends Api {
  constructor(router: Router, key: Key) {
    super({ call: (call) => router.invoke(key, call) });
  }

  override get weight(): number {
    return 1;
  }
}

/** The result of `router.routes()`. */
export class Routes extends Mountable implements Product {
  readonly calls: Call[] = [];
  readonly exits: Exit[] = [];

  constructor(readonly router: Router) {
    super();
  }

  get from(): Package {
    return this.router.construction.from;
  }

  override get weight(): number {
    return 1;
  }

  override mount({ host }: Registration): void {
    this.router.mounts.push(host);
  }

  override invoke(_key: Key, call: Call): void {
    this.call(call);
  }

  override call(call: Call): void {
    this.calls.push(call);
    this.router.isHidden = true;
    UNKNOWN.call(call);
  }

  override escape(exit: Exit): void {
    this.exits.push(exit);
    this.router.isHidden = true;
  }
}

/** Registers the arguments of a call with a host, and keeps the call for `check` to judge. */
export function give(facts: Facts, call: Call, host: Caller, form: Form, isRoute?: boolean): void {
  facts.wiring.registrations.push({ call, host, form });
  register(call.argsFrom(0), { form, place: call.site, isRoute, host });
}

function noteRoute({ wiring }: Facts, call: Call, method: Key, router?: Construction): void {
  // A named route has its path second. A redirect has its destination there.
  const cells = method === 'redirect' ? [call.arg(0)] : [...new Set([call.arg(0), call.arg(1)])];
  wiring.routes.push({ call, method, router, cells });
}

function construct({ facts, from }: Release, call: Call): Construction {
  const router = { call, from, calls: [], exits: [] };
  const cells = call.args.slice(0, 2).map((options) => propertyOf(options, 'prefix'));
  facts.wiring.constructions.push(router);
  if (cells.length > 0) facts.wiring.routes.push({ call, method: 'prefix', router, cells });
  return router;
}

/** The methods that koa-router 4 and its elders add to an app. */
export function oldRouterVerbs(facts: Facts): Record<string, Value> {
  const host = oldHost(MOVE_TO_ROUTER);
  const method = (verb: string): Value =>
    native((call) => {
      give(facts, call, host, 'middleware', true);
      noteRoute(facts, call, verb);
      return UNKNOWN;
    });
  const param = native((call) => {
    give(facts, call, host, 'param', true);
    return UNKNOWN;
  });
  return { ...Object.fromEntries([...VERBS].map((verb) => [verb, method(verb)])), param };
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

/** koa-router before version 5. */
export function oldRouterClass(release: Release): Value {
  return native((call) => new OldRouter(construct(release, call), release.facts));
}

class OldRouter extends Api {
  private readonly host = oldHost(UPGRADE_ROUTER);
  private readonly made: Made;

  constructor(
    private readonly construction: Construction,
    private readonly facts: Facts,
  ) {
    super({});
    this.made = new Made(construction.from, () => undefined, facts);
  }

  override escape(exit: Exit): void {
    this.construction.exits.push(exit);
  }

  override get(key: Key, into: Cell): void {
    if (key !== undefined && !VERBS.has(key)) return super.get(key, into);
    into.add((this.members[key ?? ''] ??= native((call) => this.invoke(key, call))));
  }

  override invoke(key: Key, call: Call): void {
    const { construction, facts, host } = this;
    construction.calls.push({ method: key, call });
    if (/^(routes|middleware|allowedMethods)$/.test(key ?? '')) return call.answer(this, this.made);
    if (key === 'param') give(facts, call, host, 'param', true);
    else if (key === 'use') give(facts, call, host, 'middleware');
    else if (key === undefined || VERBS.has(key)) {
      give(facts, call, host, 'middleware', true);
      noteRoute(facts, call, key, construction);
    } else if (key !== 'prefix' && key !== 'redirect') return super.invoke(key, call);
    call.answer(this, this);
  }
}

/** koa-router from version 5, and `@koa/router`. */
export function routerClass(release: Release): Value {
  const { facts, isLegacy } = release;
  const api = native((call) => {
    const router = new Router(construct(release, call), isLegacy, facts);
    facts.routers.push(router);
    return router;
  });
  api.members.Router = api;
  return api;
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

function oldHost(objection: string): Caller {
  return { ...legacyHost(objection), title: OLD_ROUTER, onlyCalls: () => 'generator' };
}

/** A release that is not known is taken for an old one, which is too little to call code broken. */
function styleOf({ major }: Package, isLegacy: boolean): Style | undefined {
  if (!isLegacy) return 'async';
  return major === undefined ? undefined : 'generator';
}

export function titleOf({ name, major }: Package): string {
  return major === undefined ? name : `${name} ${major}`;
}
