import { remember } from '../../collections';
import type { Package } from '../../project/packages';
import type { Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import type { Exit, Key } from '../flow/value';
import type { Wiring } from '../wiring';
import { Foreign, mayThunkify } from './library';

/** A step from one value to the next: a property, a call, or `new`. */
export type Step = `.${string}` | '()' | 'new';

/** Something that a package exports, or that comes of using an export. */
export interface Export {
  from: Package;
  subpath: string;
  /** The way to it from what `require` gives. Nothing if that was too long to keep. */
  steps?: Step[];
}

/** Values that meet in a cell multiply the work, so each import is only followed this far. */
const MOST_STEPS = 4;
const MOST_VALUES = 32;
/** A cell with this many values shows a place that many imports reach, and no one use of them. */
const CROWD = 4;

interface Family {
  wiring: Wiring;
  size: number;
  rest?: Exported;
  isLoose?: boolean;
  isThunkified?: boolean;
}

/** A value from a package that has no model, with the way to it, so that it can be read later. */
export class Exported extends Foreign implements Export {
  private readonly children = new Map<Step, Exported>();

  private constructor(
    readonly from: Package,
    readonly subpath: string,
    readonly steps: Step[] | undefined,
    private readonly family: Family,
  ) {
    super(from.name);
  }

  static root(from: Package, subpath: string, wiring: Wiring): Exported {
    // One that is not installed cannot be read.
    return new Exported(from, subpath, from.folder ? [] : undefined, { wiring, size: 1 });
  }

  /** Whether something that came of this import has got to where the analysis cannot follow. */
  get isLoose(): boolean {
    return this.family.isLoose ?? false;
  }

  /** Whether the app may have put thunks in the place of some of its methods. */
  get isThunkified(): boolean {
    return this.family.isThunkified ?? false;
  }

  override escape(exit: Exit): void {
    this.family.isThunkified ||= exit.package !== this.name && mayThunkify(exit);
    this.family.isLoose ||= exit.package === undefined && !exit.isReturned;
  }

  override get(key: Key, into: Cell): void {
    into.add(this.after(key === undefined ? undefined : `.${key}`, into));
    if (key !== undefined) into.flow.byName(key).each(into);
  }

  override call(call: Call): void {
    const { apps, givenApp, lent } = this.family.wiring;
    if (call.via === 'call' || call.via === 'apply') lent.push({ value: this, call });
    call.answer(this, this.after(call.via === 'new' ? 'new' : '()', call.result));
    call.escapeArguments(this.exitAt(call.site));
    if (this.steps) call.args[0]?.each((value) => apps.has(value) && givenApp.add(this));
  }

  private after(step: Step | undefined, into: Cell): Exported {
    const { from, subpath, steps, family, children } = this;
    if (!steps) return this;
    if (into.values.length >= CROWD) step = undefined;
    const hasRoom = steps.length < MOST_STEPS && family.size < MOST_VALUES;
    if (!step || !(hasRoom || children.has(step))) {
      return (family.rest ??= new Exported(from, subpath, undefined, family));
    }
    return remember(children, step, () => {
      family.size++;
      return new Exported(from, subpath, [...steps, step], family);
    });
  }
}
