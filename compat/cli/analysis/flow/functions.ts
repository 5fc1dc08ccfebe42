import { Call, propertyOf, type Site } from './call';
import { appended, NONE, type Cell, type Flow } from './cell';
import { Instance, List, Obj } from './objects';
import { Generated, Settling, type Pending } from './pending';
import type { PromiseTracer } from './tracers';
import type { Use } from './uses';
import { addsTo, NOTHING, PRIMITIVE, UNKNOWN, Value } from './value';
import type { Exit, Key, Place } from './value';
import type { Body } from './wait';

export interface Param {
  /** Empty for a pattern, and for a parameter with a default. */
  name: string;
  /** As the adapter would read it: `id`, `id = 0` or `{}`. Unset where it has no text. */
  shape?: string;
  cell: Cell;
  /** Its name means the argument all through the function: nothing assigns or shadows it. */
  isStable: boolean;
  /** It destructures its argument, which throws if that is missing. */
  isPattern?: boolean;
}

/** The properties that tell a generator function from an async one. */
const TELLTALES = new Set(['constructor', 'prototype', 'toString', '__proto__']);

/** A function or class of the project. */
export class Fn extends Obj {
  name = '';
  isArrow = false;
  isAsync = false;
  usesThis = false;
  /** `co.wrap` made it, so it has no text of its own. */
  isWrapper = false;
  /** Set if co makes its promise. */
  tracer: PromiseTracer | undefined = undefined;
  /** Code reads its `length`. */
  isMeasured = false;
  /** How many members deep its one `return` reads into its arguments. */
  digs = 0;
  params: readonly Param[] = NONE;
  rest: List | undefined = undefined;
  restName = 'rest';
  /** Set if it reads `arguments`. */
  allArguments: List | undefined = undefined;
  /** The text of its body. */
  text = '';
  /** Set for a generator. */
  body: Body | undefined = undefined;
  /** Set if all that it does is return something inert (true), or the result of this one call. */
  onlyReturns: Site | true | undefined = undefined;
  readonly self: Cell;
  readonly returns: Cell;
  uses: readonly Use[] = NONE;
  private made: Obj | undefined = undefined;
  private product: Value | undefined = undefined;
  holder: Obj | undefined = undefined;
  hasPrototype = false;
  private isOpen = false;

  constructor(
    flow: Flow,
    readonly place: Place,
  ) {
    super(flow);
    this.self = flow.cell();
    this.returns = flow.cell();
  }

  get isGenerator(): boolean {
    return this.body !== undefined;
  }

  get isMethod(): boolean {
    return this.holder?.isInstance ?? false;
  }

  override get weight(): number {
    return this.body ? 1 : this.isAsync ? 2 : 16;
  }

  /** What calling a generator or an async function gives. */
  get pending(): Pending {
    return (this.product ??= this.body ? new Generated(this) : new Settling(this)) as Pending;
  }

  /** What `new` gives. */
  get constructed(): Obj {
    if (this.made) return this.made;
    this.made = new Instance(this.flow);
    return this.made.inherit(propertyOf(this.flow.of(this), 'prototype'));
  }

  addUse(use: Use): void {
    this.uses = appended(this.uses, use);
  }

  definePrototype(prototype: Obj): void {
    this.hasPrototype = true;
    this.declare('prototype', this.flow.of(prototype));
    prototype.instance = this.constructed;
  }

  override heldBy(holder: Obj): void {
    this.holder ??= holder;
  }

  override get(key: Key, into: Cell): void {
    if (this.body && TELLTALES.has(key!))
      this.escape({ how: `has its ${key} looked at`, needsGenerator: true });
    if (key === 'prototype' && !this.hasPrototype) this.definePrototype(new Obj(this.flow));
    this.isMeasured ||= key === 'length' || key === '__generatorFunction__';
    if (key === 'name' || key === 'length') into.add(PRIMITIVE);
    else super.get(key, into);
  }

  override invoke(key: Key, call: Call): void {
    if (!invokeFunction(this, key, call)) super.invoke(key, call);
  }

  override call(call: Call): void {
    call.answer(this);
    this.addUse({ kind: 'call', call });
    this.params.forEach(({ cell }, index) => call.arg(index).each(cell));
    if (this.rest) for (const arg of call.argsFrom(this.params.length)) arg.each(this.rest.items);
    if (this.allArguments) for (const arg of call.argsFrom(0)) arg.each(this.allArguments.items);

    if (call.via === 'new') {
      this.self.add(this.constructed);
      call.result.add(this.constructed);
      this.returns.each((value) => value !== NOTHING && call.result.add(value));
      return;
    }
    if (this.usesThis || this.body) call.receiver.each(this.self);
    if (this.body || this.isAsync) call.result.add(this.pending);
    else this.returns.each(call.result);
  }

  override escape(exit: Exit): void {
    if (this.exit) return this.escapeAgain(exit);
    super.escape(exit);
    this.addUse({ kind: 'escape', exit });
    this.assumeUnseenCaller(exit, 'any');
    if (this.hasPrototype) this.constructed.escape(exit);
  }

  override escapeAgain(exit: Exit): void {
    const isNews = (use: Use): boolean => use.kind !== 'escape' || addsTo(use.exit, exit);
    if (this.body && this.uses.every(isNews)) this.addUse({ kind: 'escape', exit });
  }

  /** `this` is left as it is for a bound function, and is known for a method that stays in place. */
  assumeUnseenCaller(exit: Exit, self: 'any' | 'holder' | 'bound'): void {
    if (self !== 'bound') {
      if (self === 'any' || !this.holder) this.self.add(UNKNOWN);
      if (this.holder) this.self.add(this.holder);
      if (this.hasPrototype) this.self.add(this.constructed);
    }
    if (this.isOpen) return;
    this.isOpen = true;
    this.body?.driver.add(UNKNOWN);
    for (const { cell } of this.params) cell.add(UNKNOWN);
    for (const list of [this.rest, this.allArguments]) list?.items.add(UNKNOWN);
    this.flow.schedule(() => this.returns.escape(exit));
  }
}

/** The result of `fn.bind(…)`. */
export class Bound extends Value {
  private hasEscaped = false;

  constructor(
    readonly target: Value,
    readonly binding: Call,
  ) {
    super();
  }

  override get weight(): number {
    return this.target.weight || 16;
  }

  override invoke(key: Key, call: Call): void {
    // Binding again changes nothing but the arguments, and a loop could do so without end.
    if (key === 'bind' && call.args.length <= 1) call.answer(this, this);
    else if (key !== 'bind') invokeFunction(this, key, call);
    else {
      this.escape({ how: 'is bound twice', place: call.site });
      UNKNOWN.call(call);
    }
  }

  override call(call: Call): void {
    const { receiver, args } = this.binding;
    const all = { receiver, args: [...args, ...call.args], rest: call.rest };
    this.target.call(new Call(call.site, all, 'bind'));
  }

  override escape(exit: Exit): void {
    if (this.hasEscaped) return;
    this.hasEscaped = true;
    const { target, binding } = this;
    binding.escapeArguments(exit);
    if (!(target instanceof Fn)) return target.escape(exit);
    target.addUse({ kind: 'escape', exit });
    binding.receiver.each(target.self);
    target.assumeUnseenCaller(exit, 'bound');
  }
}

/** Answers `call`, `apply` and `bind`, and says whether the method was one of them. */
export function invokeFunction(fn: Value, key: Key, call: Call): boolean {
  if (key === 'call' || key === 'apply') fn.call(call.forwarded(key));
  else if (key !== 'bind') return false;
  else if (!call.rest) call.answer(fn, new Bound(fn, call.forwarded('call')));
  else {
    fn.escape({ how: 'is bound to spread arguments', place: call.site });
    UNKNOWN.call(call);
  }
  return true;
}

/** The function behind a value, bound or not. */
export function functionOf(value: Value): Fn | undefined {
  const target = value instanceof Bound ? value.target : value;
  return target instanceof Fn ? target : undefined;
}
