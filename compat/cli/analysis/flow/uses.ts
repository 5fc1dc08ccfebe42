import type { Call, Site } from './call';
import type { Exit, Place } from './value';
import type { Wait } from './wait';

/** One thing that happens to a function. Its uses are all that decides whether it can change. */
export type Use =
  | { kind: 'call'; call: Call }
  | { kind: 'handler'; registration: Registration; isBound: boolean }
  | TestUse
  /** It is yielded without being called: alone, or inside an array or object. */
  | { kind: 'yield'; wait: Wait; isAlone: boolean; isBound: boolean }
  /** The generator object that it gives is stepped or looped over. */
  | { kind: 'iterate'; place: Place }
  | { kind: 'escape'; exit: Exit };

export type TestRunner = 'Mocha' | 'Jest' | 'Vitest' | 'node:test';

/** It is a test or a hook. */
export interface TestUse {
  kind: 'test';
  place: Place;
  /** Nothing where a global declares it. */
  runner: TestRunner | undefined;
  /** Its arguments come from a table, as with `test.each`. */
  takesRow: boolean;
}

/**
 * What a handler is given besides the context and `next`: nothing, the value of a router's
 * parameter, or the captures of a koa-route path.
 */
export type Form = 'middleware' | 'param' | 'captures';

export interface Registration {
  form: Form;
  place: Site;
  isRoute?: boolean;
  host: Host;
}

/** What calls a handler. */
export interface Host {
  /** Whether it lets koa-router 5's routes take async handlers. */
  adaptsRouters(): boolean;
  /** Why it cannot take an async handler, if so. Ask once the flow is solved. */
  objection(): string | undefined;
  /** It calls a plain function of at most one parameter with `next`. */
  passesNextFirst?: boolean;
  /** It is `legacy()`, which says that the context comes after `next`. */
  statesStyle?: boolean;
}

export function usesOf<Kind extends Use['kind']>(
  { uses }: { uses: readonly Use[] },
  kind: Kind,
): Extract<Use, { kind: Kind }>[] {
  return uses.filter((use): use is Extract<Use, { kind: Kind }> => use.kind === kind);
}
