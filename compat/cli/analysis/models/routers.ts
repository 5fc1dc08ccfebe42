import { METHODS } from 'node:http';
import { remember } from '../../collections';
import type { Facts, RouterFacts } from '../facts';
import type { Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import type { Form, Host, Registration } from '../flow/uses';
import { SHARED, UNKNOWN, Value, type Key, type Place } from '../flow/value';
import { isStock, type Package } from '../../project/packages';
import { legacyHost, modernHost, Mountable, register } from './handlers';
import { Api, native } from './library';

export const VERBS = new Set([...METHODS.map((method) => method.toLowerCase()), 'all', 'del']);

const OLD_ROUTER = legacyHost(
  'koa-router before 5 can only call generators. Upgrade it, and run migrate again.',
);

/** One `new Router()` in the source. */
export class Router extends Value implements RouterFacts {
  isMixed = false;
  /** Something other than an app or another router gets its routes. */
  isHidden = false;
  readonly mounts: Host[] = [];
  readonly routes: Value = new Routes(this);
  private readonly methods = new Map<Key, Value>();
  private isAsking = false;

  constructor(
    readonly place: Place,
    /** True for koa-router 5. */
    readonly passesNextFirst: boolean,
    private readonly apps: Facts['apps'],
  ) {
    super();
  }

  override get weight(): number {
    return 1;
  }

  adaptsRouters(): boolean {
    if (this.isMixed || this.isAsking) return true;
    // koexist finds a router wherever it is hidden.
    if (this.apps.length > 0 && !this.apps.some(({ koa }) => isStock(koa))) return true;
    this.isAsking = true;
    const isSeen = this.mounts.length > 0 && this.mounts.every((host) => host.adaptsRouters());
    this.isAsking = false;
    return isSeen && !this.isHidden;
  }

  objection(): string | undefined {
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

  override invoke(key: Key, call: Call): void {
    if (key === 'routes' || key === 'middleware') return call.answer(this, this.routes);
    if (key === 'prefix' || key === 'redirect') return call.answer(this, this);
    if (key === 'use')
      register(call.argsFrom(0), { form: 'middleware', place: call.site, host: this });
    else if (key === 'param') registerRoute(call, this, 'param');
    else if (key === undefined || key === 'register' || VERBS.has(key))
      registerRoute(call, this, 'middleware');
    else return SHARED.invoke(key, call);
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
class Routes extends Mountable {
  constructor(private readonly router: Router) {
    super();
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
    this.escape();
    UNKNOWN.call(call);
  }

  override escape(): void {
    this.router.isHidden = true;
  }
}

function registerRoute(call: Call, host: Host, form: Form): void {
  register(call.argsFrom(0), { form, place: call.site, isRoute: true, host });
}

/** The methods that koa-router 4 and its elders add to an app or to a router. */
export function oldRouterVerbs(): Record<string, Value> {
  return verbs(OLD_ROUTER, 'middleware');
}

export function verbs(host: Host, form: Form): Record<string, Value> {
  const method = native((call) => {
    registerRoute(call, host, form);
    return UNKNOWN;
  });
  return Object.fromEntries([...VERBS].map((verb) => [verb, method]));
}

/** koa-router from version 5, and `@koa/router`. */
export function routerClass(facts: Facts, isVersion5: boolean): Value {
  const api = native((call) => {
    const router = new Router(call.site, isVersion5, facts.apps);
    facts.routers.push(router);
    return router;
  });
  api.members.Router = api;
  return api;
}

/** A container's release, and whether that is one for Koa 1. */
interface Release {
  from: Package;
  isLegacy: boolean;
}

/** A function that takes middleware, as koa-compose and koa-mount do. */
export function container(release: Release): Value {
  const host = containerHost(release);
  return native((call) => {
    register(call.argsFrom(0), { form: 'middleware', place: call.site, host });
    return UNKNOWN;
  });
}

export function containerHost({ from, isLegacy }: Release): Host {
  if (!isLegacy) return modernHost(false);
  return legacyHost(
    `This version of ${from.name} can only call generators. Upgrade it, and run migrate again.`,
  );
}
