import type { Facts } from '../analysis/facts';
import type { Cell } from '../analysis/flow/cell';
import { functionOf, type Fn } from '../analysis/flow/functions';
import { List, Literal } from '../analysis/flow/objects';
import { Generated } from '../analysis/flow/pending';
import { NOTHING, Opaque, type Value } from '../analysis/flow/value';
import type { Operand, Wait } from '../analysis/flow/wait';
import { CONTEXT, REQUEST, RESPONSE } from '../analysis/models/context';
import { Method } from '../analysis/models/described';
import { CONVERTED_BACK } from '../analysis/models/koa';
import { Foreign } from '../analysis/models/library';
import { groupBy } from '../collections';
import type { Awaiting } from './edits';
import type { Libraries } from './libraries';
import { isPromise, needsNoStart, type Decisions } from './values';

/** `end` is co-supertest's, and co-pg's names end in `_`. */
const NAMED_FOR_THUNKS = /thunk|^(bind|partial|partialRight|curry|end)$|._$/i;
/** As Bluebird's `promisifyAll` and the AWS SDK name them. */
const NAMED_FOR_PROMISES = /Async$|^promise$/;
const GIVES_GROUP =
  /^(map|flatMap|filter|concat|slice|splice|reduce|flat|flatten|values|value|from|mapValues|times|sort|reverse|assign)$/;

/**
 * Tells which values of unknown kind are most likely promises. To await a thunk does nothing and
 * says nothing, so any sign of one counts against.
 */
export class Guesses {
  private readonly byName: Map<string, Fn[]>;
  /** Thunks of a package have got to where the analysis cannot follow them. */
  private readonly hasLooseThunks: boolean;
  /** So has a function of the project's that gives a thunk, or a generator that stays. */
  private readonly hasLooseMakers: boolean;

  constructor(
    { functions }: Facts,
    private readonly decisions: Decisions,
    private readonly libraries: Libraries,
  ) {
    this.byName = groupBy(functions, ({ name }) => name);
    this.hasLooseThunks = libraries.haveLooseThunks;
    this.hasLooseMakers = functions.some(
      (fn) => fn.uses.some(({ kind }) => kind === 'escape') && this.isLazy(fn),
    );
  }

  /** Nothing where `toPromise` has to stay. */
  awaitingFor({ kind, operand, place }: Wait): Awaiting | undefined {
    const file = place.path;
    if (this.isPromise(operand, file, kind === 'yield*')) return { as: 'value' };
    if (!this.decisions.hasPromise(file)) return undefined;

    if (operand.shape === 'array') {
      const isSettled = (part: Operand): boolean =>
        part.cell.isAll((value) => needsNoStart(value, this.decisions)) ||
        this.isPromise(part, file);
      return operand.parts.every(isSettled) ? { as: 'all', wrapped: [] } : undefined;
    }
    const lists = operand.cell.values.filter((value) => value instanceof List);
    const isMapped = operand.shape === 'map' || operand.parts[0]?.shape === 'map';
    const isList = operand.cell.isAll(
      (value) => value instanceof List || (isMapped && value instanceof Opaque),
    );
    return isList && lists.length > 0 && lists.every(({ items }) => this.areItems(items, file))
      ? { as: 'all', wrapped: [] }
      : undefined;
  }

  /** Whether the project has an async function, or one to be, of the name that is called. */
  isOwn(operand: Operand): boolean {
    const isLibrary = operand.cell.values.some((value) => value instanceof Foreign);
    return !isLibrary && this.namesakes(operand).some((fn) => fn.isAsync || fn.isGenerator);
  }

  private isPromise(operand: Operand, file: string, isGenerator = false): boolean {
    const { shape, parts, cell, site } = operand;
    if (shape === 'choice' && parts.length > 1) {
      return parts.every((part) => this.isPromise(part, file));
    }
    if (shape !== 'plain' && shape !== 'choice') return false;
    if (operand.receiver?.has(CONVERTED_BACK) || site?.callees.includes(CONVERTED_BACK))
      return false;
    const name = calledName(operand) ?? '';
    const fits = (value: Value): boolean => {
      if (value === NOTHING || isPromise(value, this.decisions)) return true;
      if (!(value instanceof Opaque) || NAMED_FOR_THUNKS.test(name)) return false;
      if (value instanceof Foreign) {
        if (isGenerator) return false;
        return NAMED_FOR_PROMISES.test(name) || this.libraries.givesPromise(value, file);
      }
      // A variable may as well hold an array, or an object of work.
      return site
        ? this.isPromiseByName(operand, isGenerator)
        : cell.values.some((other) => isPromise(other, this.decisions));
    };
    return cell.isAll(fits) && cell.values.some((value) => value !== NOTHING);
  }

  /** For a call of something that the analysis has lost sight of. */
  private isPromiseByName(operand: Operand, isGenerator: boolean): boolean {
    const name = calledName(operand);
    const namesakes = this.namesakes(operand);
    if (namesakes.some((fn) => this.isLazy(fn)) || GIVES_GROUP.test(name ?? '')) return false;
    if (namesakes.some((fn) => fn.isAsync || fn.isGenerator)) return true;
    if (isGenerator) return false;
    if (this.isDescribed(operand) || NAMED_FOR_PROMISES.test(name ?? '')) return true;
    // What Koa 1's middleware puts on the context, such as `render`, is a generator or a thunk.
    const isOfContext = [CONTEXT, REQUEST, RESPONSE].some((value) => operand.receiver?.has(value));
    const holders = operand.reads?.slice(0, operand.reads.indexOf(name ?? '')) ?? [];
    if (holders.some((holder) => this.libraries.mayPutOnContext(holder))) return false;
    return !isOfContext && !this.hasLooseThunks && !(name === undefined && this.hasLooseMakers);
  }

  /** Where one callee is a package's method that gives a promise, the unknown one is most likely that too. */
  private isDescribed({ site, cell }: Operand): boolean {
    return (
      site!.callees.some((callee) => callee instanceof Method) &&
      cell.values.some((value) => isPromise(value, this.decisions))
    );
  }

  private namesakes(operand: Operand): Fn[] {
    const name = calledName(operand);
    return (name && this.byName.get(name)) || [];
  }

  private areItems(items: Cell, file: string): boolean {
    return items.values.every((value) => {
      if (value instanceof Foreign) return this.libraries.givesPromise(value, file);
      return (
        needsNoStart(value, this.decisions) ||
        value.isTracer ||
        (value instanceof Opaque && !this.hasLooseThunks)
      );
    });
  }

  /** Whether its result has to be started: a generator that stays, a thunk, or a group of work. */
  private isLazy(fn: Fn): boolean {
    if (fn.isGenerator) return !this.decisions.isConverted(fn);
    if (fn.isAsync) return false;
    const holdsWork = (cell: Cell): boolean =>
      cell.values.some((item) => item instanceof Generated || isPromise(item, this.decisions));
    return fn.returns.values.some(
      (value) =>
        functionOf(value) !== undefined ||
        (value instanceof Generated && !this.decisions.isConverted(value.fn)) ||
        (value instanceof List && holdsWork(value.items)) ||
        (value instanceof Literal && value.valuesSoFar().some(holdsWork)) ||
        (value instanceof Foreign && this.libraries.givesThunks(value, fn.place.path)),
    );
  }
}

function calledName({ method, site }: Operand): string | undefined {
  if (method !== 'call' && method !== 'apply') return method;
  return site!.through === 'Reflect' ? undefined : site!.through;
}
