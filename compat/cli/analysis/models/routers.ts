import { remember } from '../../collections';
import type { Facts, RouterFacts } from '../facts';
import { propertyOf, type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import type { Host, Registration } from '../flow/uses';
import { SHARED, UNKNOWN, Value } from '../flow/value';
import type { Exit, Key, Place } from '../flow/value';
import type { Caller, Construction, Product, Style } from '../wiring';
import { isBefore, isStock, type Package } from '../../project/packages';
import { give, Made, styleOf, titleOf, VERBS, type Release } from './containers';
import { Mountable } from './handlers';
import { Api, native } from './library';

export const UPGRADE_ROUTER =
  'koa-router before 5.2 can only call generators. Upgrade it, and run migrate again.';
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

export function noteRoute({ wiring }: Facts, call: Call, method: Key, router?: Construction): void {
  // A named route has its path second. A redirect has its destination there.
  const cells = method === 'redirect' ? [call.arg(0)] : [...new Set([call.arg(0), call.arg(1)])];
  wiring.routes.push({ call, method, router, cells });
}

export function construct({ facts, from }: Release, call: Call): Construction {
  const router = { call, from, calls: [], exits: [] };
  const cells = call.args.slice(0, 2).map((options) => propertyOf(options, 'prefix'));
  facts.wiring.constructions.push(router);
  if (cells.length > 0) facts.wiring.routes.push({ call, method: 'prefix', router, cells });
  return router;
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
