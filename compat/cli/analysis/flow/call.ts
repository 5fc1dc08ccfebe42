import { appended, type Cell, type Flow, type Reader } from './cell';
import type { Fn } from './functions';
import { List } from './objects';
import { Name, NOTHING, UNKNOWN, type Exit, type Key, type Place, type Value } from './value';
import type { Operand } from './wait';

/** A call in the source, or one that a library is known to make for the call at this place. */
export interface Site extends Place {
  result: Cell;
  /** What it may call. */
  callees: readonly Value[];
  /** Set for a plain call in the source, which can be rewritten. */
  isWritten?: boolean;
  /** `b` and `a`, for `a.b()`. */
  method?: string;
  through?: string;
  syntax?: CallSyntax;
  /** Set when a `yield`, co or `toPromise` takes the result at once. */
  operand?: Operand;
  /** Set when a plain function returns the result at once. */
  returnedBy?: Fn;
  /** Set when co makes the call, with its own context as `this`. */
  isByCo?: boolean;
}

/** What only the text of a call shows. Most calls need none of it. */
export interface CallSyntax {
  /** The arguments that are string literals. */
  strings?: (string | undefined)[];
  /** The first argument, when the callee is named like co or `toPromise`. */
  operand?: Operand;
  isAwaited?: boolean;
  /** It has the form `fn.call(receiver)`, or `fn.call(receiver, next)` with the caller's `next`. */
  lends?: 'context' | 'next';
  /** The `compat` option in the first argument, or null if that is not a literal. */
  compat?: unknown;
  /** The function whose first parameter is the last argument, as a test's `done` is. */
  endsWithParamOf?: Fn;
}

export interface Arguments {
  receiver?: Cell;
  args: Cell[];
  /** All that follows a spread. */
  rest?: Cell;
}

/** How the callee was reached, unless by a plain call. */
export type Via = 'new' | 'super' | 'call' | 'apply' | 'bind';

export class Call implements Reader {
  readonly receiver: Cell;
  readonly args: Cell[];
  readonly rest: Cell | undefined;
  private target: Cell | undefined = undefined;

  constructor(
    readonly site: Site,
    { receiver, args, rest }: Arguments,
    readonly via?: Via,
  ) {
    this.receiver = receiver ?? this.flow.of(NOTHING);
    this.args = args;
    this.rest = rest;
  }

  get flow(): Flow {
    return this.site.result.flow;
  }

  get result(): Cell {
    return this.site.result;
  }

  /** Each value that is put in this cell is called. */
  get callee(): Cell {
    if (!this.target) this.to((this.target = this.flow.cell()));
    return this.target;
  }

  to(callee: Cell): this {
    callee.each(this);
    return this;
  }

  read(callee: Value): void {
    callee.call(this);
  }

  toMethod(key: Key | Cell): this {
    eachKey(key, (name) => this.receiver.each(new MethodCall(name, this)));
    return this;
  }

  arg(index: number): Cell {
    return this.args[index] ?? this.rest ?? this.flow.of(NOTHING);
  }

  argsFrom(index: number): Cell[] {
    return this.rest ? [...this.args.slice(index), this.rest] : this.args.slice(index);
  }

  /** Notes that `callee` runs here. */
  answer(callee: Value, result?: Value): void {
    const { site } = this;
    if (!site.callees.includes(callee)) site.callees = appended(site.callees, callee);
    if (result) this.result.add(result);
  }

  escapeArguments(exit: Exit): void {
    for (const arg of this.args) arg.escape(exit);
    this.rest?.escape(exit);
  }

  /** The call that `fn.call(…)` or `fn.apply(…)` makes of `fn`. */
  forwarded(via: 'call' | 'apply'): Call {
    const receiver = this.arg(0);
    if (via === 'call') {
      return new Call(this.site, { receiver, args: this.args.slice(1), rest: this.rest }, via);
    }
    return new Call(this.site, { receiver, args: [], rest: itemsOf(this.arg(1), this.site) }, via);
  }

  /** The call that an array's method makes of its callback. */
  callBack(items: Cell, operand?: Operand): Call {
    const args = [items, this.flow.of(UNKNOWN), this.receiver];
    const site = siteAt(this.site, this.flow, { operand });
    return new Call(site, { receiver: this.args[1], args }).to(this.arg(0));
  }

  /** Answers as `array.map(callback)` does. */
  map(items: Cell, array: Value): void {
    const { operand } = this.site;
    const part = operand?.shape === 'map' ? operand.parts[0] : undefined;
    const { result } = this.callBack(items, part);
    if (part) result.each(part.cell);
    this.answer(array, new List(this.flow, result));
  }
}

class MethodCall implements Reader {
  constructor(
    private readonly key: Key,
    private readonly call: Call,
  ) {}

  read(receiver: Value): void {
    receiver.invoke(this.key, this.call);
  }
}

class PropertyRead implements Reader {
  constructor(
    private readonly key: Key,
    private readonly into: Cell,
  ) {}

  read(object: Value): void {
    object.get(this.key, this.into);
  }
}

/** Whether so many things may be called here that none of them is worth reporting. */
export function isVague({ callees }: Site): boolean {
  return callees.length > 2;
}

export function siteAt(place: Place, flow: Flow, known: Partial<Site> = {}): Site {
  const { path, line, column, start, end } = place;
  const { isWritten, method, through, syntax, operand, returnedBy, isByCo } = known;
  // Sites are the commonest objects here, and it pays for them all to have one shape.
  const result = flow.cell();
  return {
    path,
    line,
    column,
    start,
    end,
    result,
    callees: NO_CALLEES,
    isWritten,
    method,
    through,
    syntax,
    operand,
    returnedBy,
    isByCo,
  };
}

const NO_CALLEES: readonly Value[] = [];

/** A key may be the cell of a variable, as in `service[method]`. */
function eachKey(key: Key | Cell, use: (name: Key) => void): void {
  if (typeof key !== 'object') return use(key);
  let isAny = false;
  key.each((value) => {
    if (isAny || value === NOTHING) return;
    isAny = !(value instanceof Name);
    use(value instanceof Name ? value.text : undefined);
  });
}

export function propertyOf(object: Cell, key: Key | Cell): Cell {
  const result = object.flow.cell();
  eachKey(key, (name) => object.each(new PropertyRead(name, result)));
  return result;
}

export function assignProperty(object: Cell, key: Key, from: Cell, place: Place): void {
  (key === undefined ? object.narrowed() : object).each((value) => value.set(key, from, place));
}

export function itemsOf(iterable: Cell, place: Place): Cell {
  const result = iterable.flow.cell();
  iterable.each((value) => value.iterate(result, place));
  return result;
}
