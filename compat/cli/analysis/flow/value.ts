import type { Call } from './call';
import type { Cell } from './cell';

export interface Span {
  start: number;
  end: number;
}

export interface Place extends Span {
  path: string;
  line: number;
  /** From 1. */
  column?: number;
}

/** How a value leaves the code that can be read. */
export interface Exit {
  /** Completes "It …". */
  how: string;
  place?: Place;
  /** The package that receives it. */
  package?: string;
  /** The part of that package that does. */
  to?: Value;
  /** What receives it tells a generator from an async function. */
  needsGenerator?: boolean;
  /** It leaves as part of another value. */
  isNested?: boolean;
  /** It is the result of a function that nothing in the project calls. */
  isReturned?: boolean;
  /** Its module may be loaded in a way that cannot be followed. */
  isLoaded?: boolean;
}

/** Whether an exit says something that an earlier one of the same value did not. */
export function addsTo(earlier: Exit, exit: Exit): boolean {
  if (exit.isNested) return false;
  return Boolean(
    exit.needsGenerator
      ? !earlier.needsGenerator
      : earlier.isNested || (exit.package && exit.package !== earlier.package),
  );
}

/** A property's name, or nothing for one that is computed. */
export type Key = string | undefined;

/* eslint-disable @typescript-eslint/no-unused-vars -- the parameters are there for subclasses */

/** Stands for all the run-time values that one piece of code makes. By default it is inert. */
export class Value {
  /** It is no longer followed, because it met too many others. */
  isLost = false;
  /** The list that every cell of only this value shares. */
  readonly alone: readonly Value[] = [this];

  /** How much of a cell's capacity it takes. Values that exist once a project take none. */
  get weight(): number {
    return 0;
  }

  /** It stands for no value of its own. */
  get isTracer(): boolean {
    return false;
  }

  /** What waiting for it gives, if it is a promise or a thenable that the project did not make. */
  get settlesTo(): Value | undefined {
    return undefined;
  }

  get(key: Key, into: Cell): void {}

  set(key: Key, from: Cell, place: Place): void {}

  call(call: Call): void {}

  /** `value[key](…)`. */
  invoke(key: Key, call: Call): void {
    this.get(key, call.callee);
  }

  /** `for (const item of value)`, and the like. */
  iterate(into: Cell, place: Place): void {}

  escape(exit: Exit): void {}

  /** It has left already, and now does so in a way that says more. Only a generator cares. */
  escapeAgain(exit: Exit): void {}

  /** It is the first argument of an unseen function's `call`, as in `EventEmitter.call(this)`. */
  escapeAsReceiver(exit: Exit): void {
    this.escape(exit);
  }
}

/* eslint-enable @typescript-eslint/no-unused-vars */

/** A value that the project did not make. What is given to it is out of sight from then on. */
export class Opaque extends Value {
  override get(key: Key, into: Cell): void {
    into.add(this.offspring);
    if (key !== undefined) into.flow.byName(key).each(into);
  }

  override set(_key: Key, from: Cell, place: Place): void {
    from.escape({ how: 'is stored on an object that migrate cannot see', place });
  }

  override call(call: Call): void {
    call.answer(this, this.offspring);
    call.escapeArguments(this.exitAt(call.site));
  }

  override invoke(key: Key, call: Call): void {
    if (key === 'then' || key === 'catch') {
      call.answer(this, PROMISE);
      call.escapeArguments({ how: 'is handed to a promise', place: call.site });
    } else if (key === 'call' || key === 'apply') {
      const exit = this.exitAt(call.site);
      call.arg(0).each((value) => value.escapeAsReceiver(exit));
      this.call(call.forwarded(key));
      // As in `Reflect.apply(fn, self, args)`.
      if (key === 'apply') call.args[2]?.escape(exit);
    } else super.invoke(key, call);
  }

  override iterate(into: Cell): void {
    into.add(UNKNOWN);
  }

  /** What its properties and results are. */
  protected get offspring(): Value {
    return UNKNOWN;
  }

  protected exitAt(place: Place): Exit {
    return { how: 'is handed to code that migrate cannot see', place };
  }
}

class Shared extends Opaque {
  override set(key: Key, from: Cell, place: Place): void {
    // A response's body is for Koa to read.
    if (key === undefined || key === 'body') super.set(key, from, place);
    else from.each(from.flow.byName(key));
  }
}

/** Those of Bluebird and Q too. A promise that lacks one throws before anything waits for it. */
export const PROMISE_METHODS =
  'then catch finally all any bind call catchReturn catchThrow caught delay each error fail ' +
  'filter fin get lastly map mapSeries props race reduce reflect return some spread tap tapCatch ' +
  'thenReject thenResolve thenReturn thenThrow throw timeout';
const CHAINS = new Set(PROMISE_METHODS.split(' '));

class Promised extends Opaque {
  override get settlesTo(): Value {
    return UNKNOWN;
  }

  override invoke(key: Key, call: Call): void {
    super.invoke(CHAINS.has(key!) ? 'then' : key, call);
  }
}

class Unknown extends Opaque {
  override invoke(key: Key, call: Call): void {
    // The rows of a query are unknown, and `yield rows.map(function* () {})` is an idiom.
    if (key === 'map' && call.args.length === 1 && call.site.operand?.shape === 'map') {
      call.map(call.flow.of(UNKNOWN), this);
      call.result.add(UNKNOWN);
    } else super.invoke(key, call);
  }
}

export class Primitive extends Value {
  override get(_key: Key, into: Cell): void {
    into.add(UNKNOWN);
  }

  override iterate(into: Cell): void {
    into.add(PRIMITIVE);
  }
}

/** A string that may name a property. */
export class Name extends Primitive {
  constructor(readonly text: string) {
    super();
  }

  override get weight(): number {
    return 32;
  }
}

export const UNKNOWN: Value = new Unknown();
/** An object that is there for the app to keep things on, such as `global` or `ctx.state`. */
export const SHARED: Value = new Shared();
/** A promise of something unknown. */
export const PROMISE: Value = new Promised();
export const PRIMITIVE: Value = new Primitive();
/** A number that can be the status of an error. */
export const STATUS: Value = new Primitive();
/** `undefined` or `null`. */
export const NOTHING = new Value();
