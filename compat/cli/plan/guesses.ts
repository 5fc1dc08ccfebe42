import type { Facts } from '../analysis/facts';
import type { Cell } from '../analysis/flow/cell';
import { functionOf, type Fn } from '../analysis/flow/functions';
import { List } from '../analysis/flow/objects';
import { Generated } from '../analysis/flow/pending';
import { NOTHING, Opaque, type Value } from '../analysis/flow/value';
import type { Operand, Wait } from '../analysis/flow/wait';
import { CONTEXT, REQUEST, RESPONSE } from '../analysis/models/context';
import { Foreign } from '../analysis/models/library';
import { groupBy } from '../collections';
import type { Awaiting } from './edits';
import { isPromise, needsNoStart, type Decisions } from './values';

/**
 * Tells which values of unknown kind are most likely promises. To await a thunk does nothing and
 * says nothing, so any sign of one counts against.
 */
export class Guesses {
  private readonly byName: Map<string, Fn[]>;
  /** Thunks, or generators that stay, have got to where the analysis cannot follow them. */
  private readonly hasLooseThunks: boolean;

  constructor(
    { functions, libraries }: Facts,
    private readonly decisions: Decisions,
    private readonly givesThunks: (library: Foreign) => boolean,
  ) {
    this.byName = groupBy(functions, ({ name }) => name);
    this.hasLooseThunks = [...libraries].some(
      (library) =>
        library instanceof Foreign &&
        library.hasEscaped &&
        !library.isForKoa &&
        givesThunks(library),
    );
  }

  /** Nothing where `toPromise` has to stay. */
  awaitingFor({ kind, operand, place }: Wait): Awaiting | undefined {
    if (this.isPromise(operand, kind === 'yield*')) return { as: 'value' };
    if (!this.decisions.hasPromise(place.path)) return undefined;

    if (operand.shape === 'array') {
      const isSettled = (part: Operand): boolean =>
        part.cell.isAll((value) => needsNoStart(value, this.decisions)) || this.isPromise(part);
      return operand.parts.every(isSettled) ? { as: 'all', wrapped: [] } : undefined;
    }
    const lists = operand.cell.values.filter((value) => value instanceof List);
    const isMapped = operand.shape === 'map' || operand.parts[0]?.shape === 'map';
    const isList = operand.cell.isAll(
      (value) => value instanceof List || (isMapped && value instanceof Opaque),
    );
    return isList && lists.length > 0 && lists.every(({ items }) => this.areItems(items))
      ? { as: 'all', wrapped: [] }
      : undefined;
  }

  private isPromise(operand: Operand, isGenerator = false): boolean {
    const { shape, parts, cell, site } = operand;
    if (shape === 'choice' && parts.length > 1) return parts.every((part) => this.isPromise(part));
    if (shape !== 'plain' && shape !== 'choice') return false;
    const fits = (value: Value): boolean => {
      if (value instanceof Foreign) return !isGenerator && !this.givesThunks(value);
      if (!(value instanceof Opaque) || isPromise(value, this.decisions)) {
        return value === NOTHING || isPromise(value, this.decisions);
      }
      // A variable may as well hold an array, or an object of work.
      return site
        ? this.isPromiseByName(operand, isGenerator)
        : cell.values.some((other) => isPromise(other, this.decisions));
    };
    return cell.isAll(fits) && cell.values.some((value) => value !== NOTHING);
  }

  /** For a call of something that the analysis has lost sight of. */
  private isPromiseByName({ method, receiver, site }: Operand, isGenerator: boolean): boolean {
    const name = method === 'call' || method === 'apply' ? site!.through : method;
    const namesakes = (name && this.byName.get(name)) || [];
    if (namesakes.some((fn) => this.isLazy(fn))) return false;
    if (namesakes.some((fn) => fn.isAsync || fn.isGenerator)) return true;
    // What Koa 1's middleware puts on the context, such as `render`, is a generator or a thunk.
    const isOfContext = [CONTEXT, REQUEST, RESPONSE].some((value) => receiver?.has(value));
    return (
      !isGenerator &&
      !isOfContext &&
      !this.hasLooseThunks &&
      !(name === undefined && this.hasLooseMakers())
    );
  }

  private areItems(items: Cell): boolean {
    return items.values.every((value) => {
      if (value instanceof Foreign) return !this.givesThunks(value);
      return (
        needsNoStart(value, this.decisions) ||
        value.isTracer ||
        (value instanceof Opaque && !this.hasLooseThunks)
      );
    });
  }

  private hasLooseMakers(): boolean {
    return [...this.byName.values()]
      .flat()
      .some((fn) => fn.uses.some(({ kind }) => kind === 'escape') && this.isLazy(fn));
  }

  /** Whether its result has to be started: a generator that stays, a thunk, or a group of work. */
  private isLazy(fn: Fn): boolean {
    if (fn.isGenerator) return !this.decisions.isConverted(fn);
    if (fn.isAsync) return false;
    return fn.returns.values.some(
      (value) =>
        functionOf(value) !== undefined ||
        (value instanceof Generated && !this.decisions.isConverted(value.fn)) ||
        (value instanceof List &&
          value.items.values.some((item) => isPromise(item, this.decisions))) ||
        (value instanceof Foreign && this.givesThunks(value)),
    );
  }
}
