import { codedError } from '../../errors';
import type { Router } from '../hosts';
import { isKnownMatch } from './known';
import { Table, type MatchArguments, type Matched } from './table';

// Spares a router the routes that cannot match a path. Its own `match` decides among the rest.

const tables = new WeakMap<Router, Table>();

function isIndexOn(): boolean {
  const { KOEXIST_ROUTE_INDEX: setting } = process.env;
  if (!setting || setting === 'on' || setting === 'off') return setting !== 'off';
  const message = `KOEXIST_ROUTE_INDEX is ${JSON.stringify(setting)}. Set it to on or off.`;
  throw codedError('KOEXIST_INVALID_OPTION', message);
}

/** Leaves a router alone that has a `match` of its own. */
export function indexRouter(router: Router): void {
  if (Object.hasOwn(router, 'match') || !isIndexOn()) return;
  const table = tableOf(router);
  Reflect.defineProperty(router, 'match', {
    configurable: true,
    writable: true,
    value(this: Router, ...args: MatchArguments): Matched {
      const { match } = Object.getPrototypeOf(router) as Router;
      return (this === router ? table : tableOf(this)).match(this, match, args);
    },
  });
}

/** For routers that cannot be reached one by one. */
export function indexClass(prototype: Router): void {
  const { match } = prototype;
  if (!isKnownMatch(match) || !isIndexOn()) return;
  Reflect.set(prototype, 'match', function (this: Router, ...args: MatchArguments) {
    return tableOf(this).match(this, match, args);
  });
}

function tableOf(router: Router): Table {
  return tables.get(router) ?? tables.set(router, new Table(isIndexOn())).get(router)!;
}
