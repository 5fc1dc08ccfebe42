import type { Package } from '../project/packages';
import type { Call } from './flow/call';
import type { Cell } from './flow/cell';
import { List } from './flow/objects';
import type { Form, Host } from './flow/uses';
import { Primitive, type Exit, type Place, type Value } from './flow/value';

export type Style = 'generator' | 'async';

/** A host, with what it does as the project is installed today. */
export interface Caller extends Host {
  /** As a message would name it. */
  title: string;
  /** The one style that it can call, if it is known not to call both. Ask once the flow is solved. */
  onlyCalls(): Style | undefined;
  /** It gives a function that stock Koa 3 can run, whichever style it gets. */
  converts?: boolean;
  isApp?: boolean;
}

/** A call that gives middleware to an app, a router or another container. */
export interface Registered {
  call: Call;
  host: Caller;
  form: Form;
}

/** A call of a router's package, with or without `new`. */
export interface Construction {
  call: Call;
  from: Package;
  /** The calls of the router's methods. */
  calls: { method: string | undefined; call: Call }[];
  /** Where the router leaves the code that can be read. */
  exits: Exit[];
}

/** Middleware that a container makes, with what becomes of it outside other containers. */
export interface Product extends Value {
  readonly from: Package;
  readonly calls: Call[];
  readonly exits: Exit[];
}

/** A call that gives a router, or the app that koa-router 4 extends, a path. */
export interface Route {
  call: Call;
  /** Such as `get`, `use` or `prefix`. Nothing if it is computed. */
  method: string | undefined;
  /** Nothing for a method of the app. */
  router?: Construction;
  /** What may hold the path, or a list of paths. */
  cells: Cell[];
}

/** A string in the source that may be the path of a route. */
export class RoutePath extends Primitive {
  constructor(
    /** With an `x` for each piece that is computed. */
    readonly text: string,
    readonly place: Place,
    /** False if it has such pieces. */
    readonly isLiteral: boolean,
  ) {
    super();
  }
}

/** How the app is put together: what is given to which container, and under which path. */
export class Wiring {
  readonly registrations: Registered[] = [];
  readonly constructions: Construction[] = [];
  readonly routes: Route[] = [];
  readonly products: Product[] = [];
  /** Where a container's own export leaves the code that can be read. */
  readonly lost: { from: Package; exit: Exit }[] = [];
  /** The files that could be read. */
  readonly files: string[] = [];
  readonly unreadable: Place[] = [];
  /** The values that stand for apps. */
  readonly apps = new Set<Value>();
  /** Where each property of an app is assigned. */
  readonly settings: { key: string | undefined; place: Place }[] = [];
  /** The packages that the code imports, as it names them. */
  readonly imported = new Set<string>();
  /** The functions of packages that it hands an app. */
  readonly givenApp = new Set<Value>();
  /** The values of packages that it runs with `call` or `apply`. */
  readonly lent: { value: Value; call: Call }[] = [];
}

/** The values of a cell, with the items of arrays in place of the arrays. */
export function flatValues({ values }: Cell): Value[] {
  const all = new Set(values);
  for (const value of all) {
    if (value instanceof List) for (const item of value.items.values) all.add(item);
  }
  return [...all].filter((value) => !(value instanceof List || value.isTracer));
}

/** The paths that a route may have, as far as they are written in the source. */
export function pathsOf({ cells }: Route): RoutePath[] {
  return cells.flatMap(flatValues).filter((value) => value instanceof RoutePath);
}
