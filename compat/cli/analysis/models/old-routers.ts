import type { Facts } from '../facts';
import { type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { UNKNOWN, Value } from '../flow/value';
import type { Exit, Key } from '../flow/value';
import type { Caller, Construction } from '../wiring';
import { give, Made, VERBS, type Release } from './containers';
import { legacyHost } from './handlers';
import { Api, native } from './library';
import { construct, noteRoute, UPGRADE_ROUTER } from './routers';

export const OLD_ROUTER = 'koa-router before 5';

const MOVE_TO_ROUTER =
  'Only koa-router before 5 gives an app routes, and it can only call generators. ' +
  'Move the route to a router of version 5.2 or later, and run migrate again.';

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

function oldHost(objection: string): Caller {
  return { ...legacyHost(objection), title: OLD_ROUTER, onlyCalls: () => 'generator' };
}
