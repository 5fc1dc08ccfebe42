import type { Call } from './call';
import type { Cell } from './cell';
import type { Fn } from './functions';
import { PromiseTracer } from './tracers';
import { PROMISE, UNKNOWN, Value, type Exit, type Key, type Place } from './value';

/** A call whose result is still to come. */
export class Pending extends Value {
  private settled: Cell | undefined = undefined;

  constructor(readonly fn: Fn) {
    super();
  }

  override get weight(): number {
    return this.fn.weight;
  }

  get outcome(): Cell {
    if (!this.settled) settle(this.fn.returns, (this.settled = this.fn.flow.cell()));
    return this.settled;
  }

  override escape(exit: Exit): void {
    this.fn.flow.schedule(() => this.fn.returns.escape(exit));
  }
}

/** The promise of an async function. */
export class Settling extends Pending {
  override escape(exit: Exit): void {
    this.fn.tracer?.escape();
    super.escape(exit);
  }

  override get(key: Key): void {
    this.fn.tracer?.get(key);
  }

  override invoke(key: Key, call: Call): void {
    this.fn.tracer?.invoke(key, call);
    if (key === 'then') super.escape({ how: 'is the value of a promise', place: call.site });
    PROMISE.invoke(key, call);
  }
}

/** A generator object. */
export class Generated extends Pending {
  override escape(exit: Exit): void {
    this.fn.body!.objectExit ??= exit;
    this.fn.body!.driver.add(UNKNOWN);
    super.escape(exit);
  }

  override invoke(key: Key, call: Call): void {
    if (key === 'next' || key === 'throw' || key === 'return') {
      const items = call.flow.cell();
      const exit = { how: 'comes out of an iterator', place: call.site };
      this.iterate(items, call.site);
      items.escape(exit);
      this.escape(exit);
    }
    UNKNOWN.call(call);
  }

  override iterate(into: Cell, place: Place): void {
    this.fn.addUse({ kind: 'iterate', place });
    into.add(UNKNOWN);
    for (const wait of this.fn.body!.waits) {
      wait.operand.cell.each(into);
      wait.result.add(UNKNOWN);
    }
  }
}

/** Puts what `await` gives for each value of `from` in `into`. */
export function settle(from: Cell, into: Cell): void {
  from.each((value) => {
    if (value instanceof Settling) value.outcome.each(into);
    else if (!(value instanceof PromiseTracer)) into.add(value.settlesTo ?? value);
  });
}
