import { codedError } from '../../errors';
import type { Router } from '../hosts';
import { isKnownMatch } from './known';
import { Table } from './table';

// Spares a router the routes that cannot match a path. Its own `match` decides among the rest.

type Match = Router['match'];

const tables = new WeakMap<Router, Table | null>();

function isIndexOn(): boolean {
  const { KOEXIST_ROUTE_INDEX: setting } = process.env;
  if (!setting || setting === 'on' || setting === 'off') return setting !== 'off';
  const message = `KOEXIST_ROUTE_INDEX is ${JSON.stringify(setting)}. Set it to on or off.`;
  throw codedError('KOEXIST_INVALID_OPTION', message);
}

/** Leaves a router alone that has a `match` of its own. */
export function indexRouter(router: Router): void {
  if (Object.hasOwn(router, 'match') || !isIndexOn()) return;
  Reflect.defineProperty(router, 'match', {
    configurable: true,
    writable: true,
    value(this: Router, ...args: Parameters<Match>): ReturnType<Match> {
      return matchIndexed(this, (Object.getPrototypeOf(router) as Router).match, args);
    },
  });
}

/** For routers that cannot be reached one by one. */
export function indexClass(prototype: Router): void {
  const { match } = prototype;
  if (!isKnownMatch(match) || !isIndexOn()) return;
  Reflect.set(prototype, 'match', function (this: Router, ...args: Parameters<Match>) {
    return matchIndexed(this, match, args);
  });
}

function matchIndexed(router: Router, match: Match, args: Parameters<Match>): ReturnType<Match> {
  if (!isKnownMatch(match) || typeof args[0] !== 'string') return match.apply(router, args);
  let table = tables.get(router);
  if (table === undefined) tables.set(router, (table = isIndexOn() ? new Table() : null));
  const stack = table?.candidates(router.stack, args[0]);
  // A known `match` reads nothing else of its router.
  return match.apply(stack ? { stack } : router, args);
}
