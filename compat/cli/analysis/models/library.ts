import type { Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { functionOf, invokeFunction } from '../flow/functions';
import { Opaque, PROMISE, UNKNOWN, Value } from '../flow/value';
import type { Exit, Key, Place } from '../flow/value';

/** Anything that comes out of a package of which nothing is known. */
export class Foreign extends Opaque {
  readonly isForKoa: boolean;

  constructor(readonly name: string) {
    super();
    this.isForKoa = /\bkoa/.test(name);
  }

  override set(_key: Key, from: Cell, place: Place): void {
    from.escape(this.exitAt(place));
  }

  protected override get offspring(): Value {
    return this;
  }

  protected override exitAt(place: Place): Exit {
    return { how: `is handed to ${this.name}`, place, package: this.name, to: this };
  }
}

const MAKES_THUNKS = /(^|[/-])co-|-co$|thunk|generator|genify|yield/;

/** Whether what leaves this way may have its methods turned into thunks, as by thunkify-wrap. */
export function mayThunkify({ to, isNested }: Exit): boolean {
  return !isNested && to instanceof Foreign && MAKES_THUNKS.test(to.name);
}

export interface ApiSpec {
  /** What calling it does. It gives the result, unless it adds that to the call itself. */
  call?(call: Call): Value | void;
  members?: Record<string, Value>;
  /** Stands in for all that is not described. */
  otherwise?: Value;
}

/** A function or object of a library, as far as its behaviour is known. */
export class Api extends Value {
  readonly members: Record<string, Value>;
  private readonly otherwise: Value;

  constructor(private readonly spec: ApiSpec) {
    super();
    this.members = spec.members ?? {};
    this.otherwise = spec.otherwise ?? UNKNOWN;
  }

  override get(key: Key, into: Cell): void {
    if (key !== undefined && Object.hasOwn(this.members, key)) into.add(this.members[key]!);
    else if (key === 'default') into.add(this);
    else this.otherwise.get(key, into);
  }

  override set(key: Key, from: Cell, place: Place): void {
    this.otherwise.set(key, from, place);
  }

  override invoke(key: Key, call: Call): void {
    if (!this.spec.call && (key === 'call' || key === 'apply')) this.otherwise.invoke(key, call);
    else if (!this.spec.call || !invokeFunction(this, key, call)) super.invoke(key, call);
  }

  override call(call: Call): void {
    if (this.spec.call) call.answer(this, this.spec.call(call) ?? undefined);
    else this.otherwise.call(call);
  }
}

export function native(call: NonNullable<ApiSpec['call']>): Api {
  return new Api({ call });
}

/** The same value under each of these names. */
export function named(names: string, value: Value): Record<string, Value> {
  return Object.fromEntries(names.split(' ').map((name) => [name, value]));
}

/** A function that neither calls nor keeps its arguments. */
export const ONLY_LOOKS = native(() => UNKNOWN);

/** A function that may do anything with its arguments, and gives a promise. */
export const GIVES_PROMISE = native((call) => {
  call.escapeArguments({ how: 'is handed to code that migrate cannot see', place: call.site });
  return PROMISE;
});

/** Each of its members, and each of their results, is itself: `expect(a).to.equal(b)`. */
class Chain extends Value {
  override get(_key: Key, into: Cell): void {
    into.add(this);
  }

  override call(call: Call): void {
    call.answer(this, this);
    // Some assertions call a function, to see whether it throws.
    const exit = { how: 'is handed to an assertion', place: call.site };
    for (const arg of call.argsFrom(0)) {
      arg.each((value) => {
        if (functionOf(value)?.isGenerator === false) value.escape(exit);
      });
    }
  }
}

export const ASSERTION: Value = new Chain();
