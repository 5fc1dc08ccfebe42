import type { Call } from './call';
import type { Cell, Flow } from './cell';
import { PRIMITIVE, UNKNOWN, Value, type Exit, type Key, type Place } from './value';

/** An object that the project makes, such as a prototype or a module's exports. */
export class Obj extends Value {
  /** The object that is `this` in the functions that this one holds, if that is another. */
  instance: Obj | undefined = undefined;
  protected exit: Exit | undefined = undefined;
  private fields: Map<string, Cell> | undefined = undefined;
  private parents: Cell | undefined = undefined;
  private mixins: Cell | undefined = undefined;
  /** What was stored under a computed name. */
  private unnamed: Cell | undefined = undefined;
  private hasThen = false;
  private everything: Cell | undefined = undefined;

  constructor(readonly flow: Flow) {
    super();
  }

  override get weight(): number {
    return 16;
  }

  get isInstance(): boolean {
    return this.parents !== undefined;
  }

  /** Whether it, or what it inherits from, was given a `then`. Ask once the flow is solved. */
  get isThenable(): boolean {
    const chain = new Set<Value>([this]);
    for (const link of chain) {
      if (!(link instanceof Obj)) continue;
      if (link.hasThen) return true;
      for (const parent of link.parents?.values ?? []) chain.add(parent);
    }
    return false;
  }

  /** Gives it a prototype. Do so before anything is read from it. */
  inherit(parents: Cell): this {
    this.parents = parents;
    return this;
  }

  /** Gives it a property of its own, which hides the prototype's. */
  declare(key: Key, from: Cell): void {
    this.hasThen ||= key === 'then';
    from.each(key === undefined ? this.unnamedField() : this.field(key, true));
  }

  /** Gives it the properties of other objects, as `Object.assign` does. */
  mixIn(sources: Cell): void {
    if (!this.mixins) {
      this.mixins = this.flow.cell();
      for (const [key, cell] of this.fields ?? []) readInto(this.mixins, key, cell);
      if (this.everything) readInto(this.mixins, undefined, this.everything);
      if (this.exit) this.mixins.escape(this.exit);
    }
    sources.each(this.mixins);
  }

  override get(key: Key, into: Cell): void {
    (key === undefined ? this.contents() : this.field(key)).each(into);
  }

  override set(key: Key, from: Cell): void {
    if (key === '__proto__') return this.mixIn(from);
    this.hasThen ||= key === 'then';
    from.each(key === undefined ? this.unnamedField() : this.field(key));
    from.each((value) => {
      if (value instanceof Obj) value.heldBy(this.instance ?? this);
    });
  }

  override invoke(key: Key, call: Call): void {
    if (key === 'hasOwnProperty') call.answer(this, PRIMITIVE);
    else super.invoke(key, call);
  }

  override iterate(into: Cell): void {
    into.add(UNKNOWN);
  }

  override escape(exit: Exit): void {
    if (this.exit) return;
    const nested = (this.exit = exit.isNested ? exit : { ...exit, isNested: true });
    this.flow.schedule(() => {
      for (const cell of this.fields?.values() ?? []) expose(cell, nested);
      for (const cell of [this.parents, this.mixins, this.unnamed]) cell?.escape(nested);
      this.everything?.add(UNKNOWN);
    });
  }

  /** A parent's constructor is taken to leave the methods of its child alone. */
  override escapeAsReceiver(exit: Exit): void {
    if (!this.isInstance) this.escape(exit);
  }

  /** The names of the properties that it is known to have so far. */
  keys(): string[] {
    return [...(this.fields?.keys() ?? [])];
  }

  /** What those properties hold. Unlike `contents`, it can be asked once the flow is solved. */
  valuesSoFar(): Cell[] {
    return [...(this.fields?.values() ?? [])];
  }

  /** The values of all its properties. */
  contents(): Cell {
    if (this.everything) return this.everything;
    const all = (this.everything = this.flow.cell(...(this.fields?.values() ?? [])));
    this.unnamed?.each(all);
    for (const others of [this.parents, this.mixins]) if (others) readInto(others, undefined, all);
    if (this.exit) all.add(UNKNOWN);
    return all;
  }

  /** Notes an object that has this one as a property. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- only a function cares
  heldBy(holder: Obj): void {}

  private field(key: string, isOwn = false): Cell {
    let cell = this.fields?.get(key);
    if (cell) return cell;
    (this.fields ??= new Map()).set(key, (cell = this.flow.cell()));
    this.unnamed?.each(cell);
    if (this.everything) cell.each(this.everything);
    if (this.parents && !isOwn) readInto(this.parents, key, cell);
    if (this.mixins) readInto(this.mixins, key, cell);
    if (this.exit) expose(cell, this.exit);
    return cell;
  }

  private unnamedField(): Cell {
    if (this.unnamed) return this.unnamed;
    const unnamed = (this.unnamed = this.flow.cell());
    for (const cell of this.fields?.values() ?? []) unnamed.each(cell);
    if (this.everything) unnamed.each(this.everything);
    if (this.exit) unnamed.escape(this.exit);
    return unnamed;
  }
}

/** Unseen code may read the property, or replace it. */
function expose(field: Cell, exit: Exit): void {
  field.escape(exit);
  field.add(UNKNOWN);
}

function readInto(objects: Cell, key: Key, into: Cell): void {
  objects.each((value) => value.get(key, into));
}

/** All that `new` makes of one class. Those of many classes meet in the `this` of their parent. */
export class Instance extends Obj {
  override get weight(): number {
    return 4;
  }
}

/** An object literal. */
export class Literal extends Obj {
  override get weight(): number {
    return 32;
  }
}

const ADDS = new Set(['push', 'unshift', 'splice', 'fill']);
const GIVES_ITEM = new Set(['pop', 'shift', 'at', 'find', 'findLast']);
const GIVES_SOME = new Set(['slice', 'splice', 'filter', 'reverse', 'sort', 'fill']);
const CALLS_BACK = new Set(['forEach', 'filter', 'find', 'findLast', 'findIndex', 'some', 'every']);
const ONLY_LOOKS = new Set(['indexOf', 'lastIndexOf', 'includes', 'join']);

/** An array. Its items are not told apart. */
export class List extends Value {
  readonly items: Cell;

  constructor(flow: Flow, ...items: Cell[]) {
    super();
    this.items = flow.cell(...items);
  }

  override get weight(): number {
    return 32;
  }

  override get(key: Key, into: Cell): void {
    if (key === 'length') into.add(PRIMITIVE);
    else this.items.each(into);
  }

  override set(key: Key, from: Cell): void {
    if (key !== 'length') from.each(this.items);
  }

  override iterate(into: Cell): void {
    this.items.each(into);
  }

  override escape(exit: Exit): void {
    this.items.flow.schedule(() => {
      this.items.escape(exit);
      this.items.add(UNKNOWN);
    });
  }

  override invoke(key: Key, call: Call): void {
    if (key === undefined || /^\d/.test(key)) return super.invoke(key, call);
    if (key === 'map') return call.map(this.items, this);
    if (key === 'concat') return this.concat(call);
    if (![ADDS, GIVES_ITEM, GIVES_SOME, CALLS_BACK, ONLY_LOOKS].some((set) => set.has(key))) {
      this.escape({ how: `goes through an array's ${key}()`, place: call.site });
      return UNKNOWN.call(call);
    }

    if (ADDS.has(key)) {
      for (const arg of call.argsFrom(key === 'splice' ? 2 : 0)) arg.each(this.items);
    }
    if (CALLS_BACK.has(key) || key === 'sort') call.callBack(this.items);
    if (GIVES_ITEM.has(key)) this.items.each(call.result);
    call.answer(this, GIVES_SOME.has(key) ? this : PRIMITIVE);
  }

  /** The result is taken for the same array, or else a loop would make new ones without end. */
  private concat(call: Call): void {
    for (const arg of call.argsFrom(0)) {
      arg.each((value) => {
        if (value instanceof List) value.items.each(this.items);
        else this.items.add(value);
      });
    }
    call.answer(this, this);
  }
}

export function mixInto(targets: Cell, sources: Cell, place: Place): void {
  targets.narrowed().each((target) => {
    if (target instanceof Obj) target.mixIn(sources);
    else sources.escape({ how: 'is copied to an object that migrate cannot see', place });
  });
}
