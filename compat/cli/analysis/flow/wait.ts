import { Call, siteAt, type Site } from './call';
import { appended, type Cell } from './cell';
import { Bound, functionOf, type Fn } from './functions';
import { Generated, Settling } from './pending';
import { List, Literal, Obj } from './objects';
import { BuilderTracer } from './tracers';
import { Opaque, PRIMITIVE, UNKNOWN, type Exit, type Place, type Span, type Value } from './value';

/** A place where a value is run the way that co runs it. */
export interface Wait {
  kind: 'yield' | 'yield*' | 'toPromise' | 'co';
  place: Place;
  operand: Operand;
  result: Cell;
  /** co's context, which it gives as `this` to the functions that it is yielded. */
  driver: Cell;
  /** Not empty if something that runs here is known to read that context. */
  readsDriver: Cell;
  /** Set for a `toPromise` that is awaited at once. */
  isAwaited?: boolean;
  /** The generator that a `yield` is in. */
  owner?: Fn;
  /** The owner's parameter that is yielded, or lent as in `yield other.call(this, next)`. */
  param?: number;
  /** Where a parameter that may be a `next` is a branch of the operand, or an argument there. */
  handovers?: Handover[];
  /** What becomes of a yield's value, unless it is dropped. */
  usage?: 'kept' | 'returned' | 'yielded';
  /** Follows what a `yield*` gives, where that may be a thenable. */
  tracer?: BuilderTracer;
  /** Set where another library than co 4 runs the generator. */
  runner?: Runner;
}

/** The `next` of `yield helper(this, next)`, or each of `yield ok ? next : helper(next)`. */
export interface Handover {
  param: number;
  place: Span;
  /** The branch that it is in. */
  operand: Operand;
  /** Which of the helper's arguments it is. */
  argument?: number;
}

/** A call of a library that takes a generator function, and would not take an async one. */
export interface Runner {
  kind: 'Bluebird.coroutine' | 'Q.async' | 'Q.spawn' | 'co 3';
  call: Call;
  inner: Cell;
  /** The function that it gives. */
  made: Fn;
  /** Not empty if the project teaches the library to wait for more than promises. */
  handlers?: Cell;
}

/** The expression that is waited for, or a part of it. */
export interface Operand {
  /**
   * A `choice` is `a ? b : c` or the like. A `map` has one part, for the callback's results. The
   * parts of a `filled` array are what is pushed onto it, in any order and any number of times.
   */
  shape: 'plain' | 'array' | 'object' | 'choice' | 'map' | 'filled';
  /** It is a choice of one: a variable, whose part is the value that it was given just above. */
  isHeld?: boolean;
  /** Nothing in its statement is evaluated before it. */
  leadsStatement?: boolean;
  /** Set for a part of such an operand, if these variables are all that it takes. */
  inputs?: { assignments: number }[];
  /** What is looped over to fill it. */
  lists?: Cell[];
  cell: Cell;
  parts: Operand[];
  parent?: Operand;
  /** Set on the outermost. */
  wait?: Wait;
  /** Set if it is a call. */
  site?: Site;
  /** Set if it is a call of a method. */
  method?: string;
  /** What that method is called on. */
  receiver?: Cell;
  /** The names that it reads, unless evaluating it has effects besides that one call. */
  reads?: string[];
  /** The name that each argument of its call goes by, if it has one. */
  argumentNames?: (string | undefined)[];
  /** What a `map` reads again for each item. */
  rereads?: string[];
  /** The objects whose members it reads, which throws for a missing one. */
  holders?: { text: string; cell: Cell }[];
}

/** What is known of a generator's insides. */
export interface Body {
  waits: readonly Wait[];
  /** The places that run it. */
  waiters: readonly Wait[];
  driver: Cell;
  readsDriver: Cell;
  /** What it returns without having yielded it, and so may be a thenable. */
  unsettled: Cell;
  /** The interfaces that its class implements. */
  implemented?: string[];
  /** The variables and properties that it changes before its first pause, and the arguments by index. */
  writes: readonly (string | number)[];
  setsBody: boolean;
  /** What is wrong with each parameter, were it the `next` of a handler. */
  nextFaults: (Fault | undefined)[];
  /** Where its generator object first leaves the code that can be read. */
  objectExit?: Exit;
  /** Syntax that an async function cannot keep. */
  fault?: Fault;
  /** It reads or sets members of `this` that a Koa context has. */
  treatsThisAsContext: boolean;
  membersOfThis: readonly string[];
  /** It is written as an argument of a method called `use`. */
  isGivenToUse: boolean;
  /** Its name or its library shows that co is not what runs it. */
  isIterator: boolean;
}

/** A thing that the code does not show to be safe, though it may well be. */
export type Doubt = 'library' | 'nextOnce' | 'unseenCaller' | 'earlierStart';

export interface Fault {
  reason: string;
  place?: Place;
  /** Set where other evidence than the code may set it aside. */
  doubt?: Doubt;
  /** That evidence has to be a trace. */
  needsTrace?: boolean;
}

/** Follows what co does with each value of the operand. */
export function drive(wait: Wait): void {
  wait.operand.wait = wait;
  if (wait.owner) wait.readsDriver.each(wait.owner.body!.readsDriver);
  let members: Cell | undefined;

  function run(value: Value, isAlone: boolean): void {
    if (value instanceof BuilderTracer) value.isUsed ||= isAlone;
    if (value.isTracer) return;
    const fn = functionOf(value);
    if (value instanceof Generated) start(value.fn, wait, isAlone);
    else if (value instanceof Settling) deliver(value.outcome, wait, isAlone);
    else if (fn) runFunction(value, fn, wait, isAlone);
    else wait.result.add((isAlone && value.settlesTo) || UNKNOWN);

    // Such as the middleware that `yield passport.authenticate()` is given.
    if ('isForKoa' in value && value.isForKoa) wait.readsDriver.add(PRIMITIVE);
    if (value instanceof List || value instanceof Literal) {
      if (!members) (members = wait.result.flow.cell()).each((member) => run(member, false));
      (value instanceof List ? value.items : value.contents()).each(members);
    } else if (!isAlone && value instanceof Obj && !fn) value.escape(inParallel(wait));
  }
  wait.operand.cell.each((value) => run(value, true));
}

function runFunction(value: Value, fn: Fn, wait: Wait, isAlone: boolean): void {
  const { flow } = fn;
  const isBound = value instanceof Bound;
  if (fn.usesThis && !isBound) wait.readsDriver.add(PRIMITIVE);
  if (!fn.body) {
    value.call(
      new Call(siteAt(wait.place, flow), { receiver: wait.driver, args: [flow.of(UNKNOWN)] }),
    );
    return wait.result.add(UNKNOWN);
  }
  fn.addUse({ kind: 'yield', wait, isAlone, isBound });
  (isBound ? value.binding.receiver : wait.driver).each(fn.self);
  if (isBound)
    value.binding.args.forEach((arg, at) => fn.params[at] && arg.each(fn.params[at].cell));
  start(fn, wait, isAlone);
}

export function start(generator: Fn, wait: Wait, isAlone: boolean): void {
  const body = generator.body!;
  body.waiters = appended(body.waiters, wait);
  wait.driver.each(body.driver);
  body.readsDriver.each(wait.readsDriver);
  deliver(generator.pending.outcome, wait, isAlone);
  if (wait.kind !== 'yield*') return;
  if (wait.usage === 'returned') body.unsettled.each(wait.owner!.body!.unsettled);
  if (wait.usage !== 'kept') return;
  body.unsettled.each((value) => {
    if (value instanceof Opaque) wait.result.add((wait.tracer ??= new BuilderTracer()));
  });
}

function deliver(outcome: Cell, wait: Wait, isAlone: boolean): void {
  if (isAlone) outcome.each(wait.result);
  else outcome.escape(inParallel(wait));
}

function inParallel({ place }: Wait): Exit {
  return { how: 'is among the results of parallel work', place };
}

export function plainOperand(cell: Cell): Operand {
  return { shape: 'plain', cell, parts: [] };
}

/** The wait that an operand is a part of. */
export function waitOf(operand: Operand): Wait | undefined {
  return operand.parent ? waitOf(operand.parent) : operand.wait;
}

/** Whether a yield runs this parameter of its generator, or hands it on as it would a `next`. */
export function runsParam({ param, handovers }: Wait, index: number): boolean {
  return param === index || Boolean(handovers?.some((each) => each.param === index));
}
