import { addsTo, UNKNOWN, type Exit, type Value } from './value';

/** Hears of values as a function would. The commonest listeners are these, which take less room. */
export interface Reader {
  read(value: Value): void;
}

type Listener = Cell | Reader | ((value: Value) => void);

/** The weight of values that one cell follows. The limit is what keeps the analysis linear. */
const CAPACITY = 1024;
const NARROW_CAPACITY = 128;
const CROWDED: Exit = { how: 'is mixed with too many other values to follow' };
export const NONE: readonly never[] = [];

/** Most lists here stay at one or two items, and `push` would reserve room for seventeen. */
export function appended<T>(list: readonly T[], item: T): readonly T[] {
  if (list.length === 0) return [item];
  if (list.length === 1) return [list[0]!, item];
  (list as T[]).push(item);
  return list;
}

/** Every value that one variable, property or expression may ever hold. */
export class Cell {
  values: readonly Value[] = NONE;
  private firstListener: Listener | undefined = undefined;
  private listeners: readonly Listener[] = NONE;
  private exit: Exit | undefined = undefined;
  /** How many of the values the listeners have heard of. */
  private told = 0;
  private load = 0;
  private refusedWeight = CAPACITY;

  constructor(readonly flow: Flow) {}

  protected get capacity(): number {
    return CAPACITY;
  }

  add(value: Value): void {
    if (value.weight >= this.refusedWeight) lose(value);
    if (value.isLost && value.isTracer) return;
    if (value.isLost) value = UNKNOWN;
    if (this.values.includes(value)) return;
    if (this.told === this.values.length) this.flow.schedule(this);
    this.values = this.values.length === 0 ? value.alone : appended(this.values, value);
    this.load += value.weight;
    if (this.load > this.capacity) this.shed();
  }

  /** Tells `listener` of each value, present and future. A cell takes the values in. */
  each(listener: Listener): void {
    if (this.firstListener) this.listeners = appended(this.listeners, listener);
    else this.firstListener = listener;
    for (let index = 0; index < this.told; index++) tell(listener, this.values[index]!);
  }

  /** Hands each value, present and future, to code that cannot be read. */
  escape(exit: Exit): void {
    if (this.exit) {
      if (addsTo(this.exit, exit)) this.each((value) => value.escapeAgain(exit));
      return;
    }
    this.exit = exit;
    for (let index = 0; index < this.told; index++) this.values[index]!.escape(exit);
  }

  /** The same values, for as long as they are few. For work that multiplies them with others. */
  narrowed(): Cell {
    const cell = new Narrow(this.flow);
    this.each(cell);
    return cell;
  }

  has(value: Value): boolean {
    return this.values.includes(value);
  }

  /** False for an empty cell, since nothing is known of it. */
  isAll(test: (value: Value) => boolean): boolean {
    const { values } = this;
    return (
      values.some(({ isTracer }) => !isTracer) &&
      values.every((value) => value.isTracer || test(value))
    );
  }

  propagate(): void {
    while (this.told < this.values.length) {
      const value = this.values[this.told++]!;
      // A listener that is added on the way hears of this value from `each`.
      const { firstListener } = this;
      const count = this.listeners.length;
      if (this.exit) value.escape(this.exit);
      if (firstListener) tell(firstListener, value);
      for (let index = 0; index < count; index++) tell(this.listeners[index]!, value);
    }
  }

  /** Gives up on the heaviest kind of value, which is the least likely to hold a generator. */
  private shed(): void {
    const weights = this.values
      .map(({ weight }) => weight)
      .filter((weight) => weight < this.refusedWeight);
    this.refusedWeight = Math.max(...weights);
    this.load = weights.reduce(
      (sum, weight) => sum + (weight < this.refusedWeight ? weight : 0),
      0,
    );
    for (const value of this.values) if (value.weight >= this.refusedWeight) lose(value);
    this.add(UNKNOWN);
  }
}

/** Once a value has escaped, nothing is missed by taking it for an unknown one everywhere. */
function lose(value: Value): void {
  if (value.isLost) return;
  value.isLost = true;
  value.escape(CROWDED);
}

class Narrow extends Cell {
  protected override get capacity(): number {
    return NARROW_CAPACITY;
  }
}

/** A cell that never gains a value, and so need not remember who listens. */
class Constant extends Cell {
  constructor(flow: Flow, value: Value) {
    super(flow);
    this.values = value.alone;
  }

  override each(listener: Listener): void {
    tell(listener, this.values[0]!);
  }

  override escape(exit: Exit): void {
    this.values[0]!.escape(exit);
  }
}

function tell(listener: Listener, value: Value): void {
  if (listener instanceof Cell) return listener.add(value);
  if (value.isLost) value = UNKNOWN;
  if (typeof listener === 'function') listener(value);
  else listener.read(value);
}

/** The cells of one project, and the work of moving values between them until nothing changes. */
export class Flow {
  private pending: (Cell | (() => void))[] = [];
  private readonly reviews: (() => void)[] = [];
  private readonly constants = new Map<Value, Cell>();
  private readonly properties = new Map<string, Cell>();

  cell(...sources: Cell[]): Cell {
    const cell = new Cell(this);
    for (const source of sources) source.each(cell);
    return cell;
  }

  /** A cell of just this value. Nothing may be added to it. */
  of(value: Value): Cell {
    if (value.weight > 0) return new Constant(this, value);
    if (!this.constants.has(value)) this.constants.set(value, new Constant(this, value));
    return this.constants.get(value)!;
  }

  /** What was stored under this name on a shared object, which any unknown one may be. */
  byName(name: string): Cell {
    if (!this.properties.has(name)) this.properties.set(name, this.cell());
    return this.properties.get(name)!;
  }

  schedule(work: Cell | (() => void)): void {
    this.pending.push(work);
  }

  /** Calls `review` each time that all values have come to rest. It may set more going. */
  whenIdle(review: () => void): void {
    this.reviews.push(review);
  }

  solve(): void {
    do {
      this.drain();
      for (const review of this.reviews) review();
    } while (this.pending.length > 0);
  }

  private drain(): void {
    while (this.pending.length > 0) {
      const batch = this.pending;
      this.pending = [];
      for (const work of batch) {
        if (typeof work === 'function') work();
        else work.propagate();
      }
    }
  }
}
