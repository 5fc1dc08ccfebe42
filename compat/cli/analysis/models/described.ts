import { remember } from '../../collections';
import type { Facts } from '../facts';
import { propertyOf, type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { functionOf, type Fn } from '../flow/functions';
import { Obj } from '../flow/objects';
import { PROMISE, PROMISE_METHODS, SHARED, UNKNOWN } from '../flow/value';
import type { Exit, Key, Place, Value } from '../flow/value';
import type { Description, Gives, Kind } from './description';
import { Foreign, GIVES_PROMISE, mayThunkify } from './library';

const PROMISE_OF = /^promise of (\w+)$/;
const CHAINING = ['then', 'catch', 'finally'];

/** One package, as its description has it, and with what the project has changed in it. */
export class Described {
  /** Stands for all that the description leaves out. */
  readonly rest: Part;
  /** What may have taken the place of any method. */
  readonly replacements: Cell;
  /** Not empty once `promisifyAll` has been given a part of it. */
  readonly promisified: Cell;
  /** The files that have a class which extends one of its own. */
  readonly extendedIn = new Set<string>();
  private readonly values = new Map<Gives, Value>();
  private readonly methods = new Map<string, Method>();
  private readonly additions = new Map<string, Cell>();
  private readonly postponed: (() => void)[] = [];
  /** The described methods of those kinds that the app extends. */
  private readonly overridable = new Set<string>();

  constructor(
    readonly name: string,
    readonly description: Description,
    private readonly facts: Facts,
  ) {
    this.rest = new Part(this, {});
    this.replacements = facts.flow.cell();
    this.promisified = facts.flow.cell();
    facts.flow.whenIdle(() => this.review());
  }

  valueOf(gives: Gives): Value {
    return remember(this.values, gives, () => {
      if (gives === 'promise') return PROMISE;
      if (gives === 'unknown') return UNKNOWN;
      const settlesTo = PROMISE_OF.exec(gives)?.[1];
      if (settlesTo) return new Part(this, { settlesTo, methods: { promise: PROMISE_METHODS } });

      const kind = this.description.kinds[gives];
      if (!kind) throw new Error(`The entry of ${this.name} has no kind called ${gives}.`);
      const part = new Part(this, kind);
      if (kind.isExtended) for (const key of part.methods.keys()) this.overridable.add(key);
      return part;
    });
  }

  /** The function of this name that gives this. */
  method(name: string, gives: Gives): Method {
    const { hasCallbacks, callbacksExcept = '' } = this.description;
    const heedsCallback =
      Boolean(hasCallbacks) && ![...CHAINING, ...callbacksExcept.split(' ')].includes(name);
    const make = (): Method => new Method(this, gives, heedsCallback);
    return remember(this.methods, `${heedsCallback} ${gives}`, make);
  }

  /** What the project has put on any part of the package under this name. */
  added(key: string): Cell {
    return remember(this.additions, key, () => this.facts.flow.cell());
  }

  /** Does the work once all that can be known without it is known. */
  postpone(work: () => void): void {
    this.postponed.push(work);
  }

  private review(): void {
    for (const work of this.postponed.splice(0)) work();
    if (this.overridable.size === 0) return;
    for (const fn of this.facts.functions) {
      if (this.overridable.has(fn.name) && this.mayOverride(fn)) this.added(fn.name).add(fn);
    }
  }

  /** Whether a function for co may have become a method out of sight, as in a plugin or a subclass. */
  private mayOverride({ isGenerator, returns, uses, holder, place }: Fn): boolean {
    const isPutOnObject = ({ package: name, how }: Exit): boolean =>
      name === this.name || how.endsWith('an object that migrate cannot see');
    return (
      (isGenerator || returns.values.some(functionOf)) &&
      ((holder !== undefined && this.extendedIn.has(place.path)) ||
        uses.some((use) => use.kind === 'escape' && isPutOnObject(use.exit)))
    );
  }
}

/** All the objects of one kind that a described package makes. */
export class Part extends Foreign {
  readonly methods: Map<string, Gives>;
  private readonly properties: Map<string, Gives>;

  constructor(
    readonly library: Described,
    readonly kind: Kind,
  ) {
    super(library.name);
    this.methods = byName(kind.methods);
    this.properties = byName(kind.properties);
    if (kind.new) this.properties.set('prototype', kind.new);
    if (kind.settlesTo) for (const key of CHAINING) this.methods.set(key, 'promise');
  }

  override get settlesTo(): Value | undefined {
    const { settlesTo } = this.kind;
    return settlesTo === undefined ? undefined : this.library.valueOf(settlesTo);
  }

  override get(key: Key, into: Cell): void {
    const known = this.member(key);
    into.add(known ?? this.offspring);
    this.addOwn(key, into, known);
  }

  override invoke(key: Key, call: Call): void {
    const { library, kind } = this;
    const known = this.member(key);
    if (!known && (key === undefined || /^(then|catch|call|apply)$/.test(key))) {
      return super.invoke(key, call);
    }
    const { callee } = call;
    this.addOwn(key, callee, known);
    library.replacements.each(callee);
    if (known) return callee.add(known);

    if (key!.endsWith('Async')) library.promisified.each(callee);
    library.postpone(() => {
      const own = [library.added(key!), ...(kind.isExtended ? [call.flow.byName(key!)] : [])];
      const isOwn = own.some(({ values }) => values.some(functionOf));
      if (!isOwn && !callee.has(GIVES_PROMISE)) callee.add(this.offspring);
    });
  }

  override call(call: Call): void {
    const { library, kind } = this;
    const isConstructed = call.via === 'new' || call.via === 'super';
    const gives = isConstructed ? kind.new : kind.call;
    if (call.via === 'super') library.extendedIn.add(call.site.path);
    if (!gives) return super.call(call);
    library.method(isConstructed ? 'new' : '()', gives).call(call);
    if (!isConstructed) library.replacements.each((value) => value.call(call));
  }

  override set(key: Key, from: Cell, place: Place): void {
    const { library, kind } = this;
    const known = this.member(key);
    if (known === SHARED) return shareMembers(from, place, library);
    if (kind.isRecord && !known) return UNKNOWN.set(key, from, place);

    from.each(key === undefined ? library.replacements : library.added(key));
    const isNew = key !== undefined && !known && this !== library.rest;
    from.each((value) => {
      // The package calls no generator by a name that it does not know.
      if (isNew && functionOf(value)?.isGenerator) from.flow.byName(key).add(value);
      else value.escape(this.exitAt(place));
    });
  }

  override iterate(into: Cell): void {
    into.add(this.library.valueOf(this.kind.items ?? 'unknown'));
  }

  override escape(exit: Exit): void {
    const { kind, library } = this;
    if (kind.isRecord || kind.settlesTo || exit.to instanceof Method) return;
    if (mayThunkify(exit)) library.replacements.add(exit.to!);
  }

  protected override get offspring(): Value {
    return this.kind.isExtended ? UNKNOWN : this.library.rest;
  }

  private member(key: Key): Value | undefined {
    const { library, kind, methods, properties } = this;
    if (key !== undefined) {
      if (kind.members && Object.hasOwn(kind.members, key)) return kind.members[key];
      if (methods.has(key)) return library.method(key, methods.get(key)!);
      if (properties.has(key)) return library.valueOf(properties.get(key)!);
      if (kind.items && /^\d/.test(key)) return library.valueOf(kind.items);
      if (key === 'default' && this === library.valueOf('exports')) return this;
    }
    const isAny = kind.anyProperty && !/^[$_]/.test(key ?? '');
    return isAny ? library.valueOf(kind.anyProperty!) : undefined;
  }

  /** What the project may have put there itself. */
  private addOwn(key: Key, into: Cell, known: Value | undefined): void {
    if (key === undefined) return;
    const shared = into.flow.byName(key);
    if (known || !this.kind.isRecord) this.library.added(key).each(into);
    if (!known) shared.each(into);
    else if (this.kind.isExtended) {
      shared.each((value) => (functionOf(value) || value instanceof Foreign) && into.add(value));
    }
  }
}

/** A function of a described package. */
export class Method extends Foreign {
  constructor(
    readonly library: Described,
    private readonly gives: Gives,
    private readonly heedsCallback: boolean,
  ) {
    super(library.name);
  }

  override call(call: Call): void {
    const { library } = this;
    call.answer(this, library.valueOf(this.gives));
    call.escapeArguments(this.exitAt(call.site));
    if (!this.heedsCallback) return;
    (call.rest ?? call.args.at(-1))?.each((value) => {
      if (functionOf(value)) call.result.add(library.rest);
    });
  }

  override invoke(key: Key, call: Call): void {
    if (key === 'bind' && call.args.length <= 1 && !call.rest) call.answer(this, this);
    else super.invoke(key, call);
  }

  protected override get offspring(): Value {
    return this.library.rest;
  }
}

/** Whether it is a row or a document, which may also be `null`. */
export function isRecord(value: Value): boolean {
  return value instanceof Part && Boolean(value.kind.isRecord);
}

/** Makes methods of what an object holds, as `schema.statics = { … }` does. */
export function shareMembers(objects: Cell, place: Place, library?: Described): void {
  objects.each((object) => {
    if (!(object instanceof Obj)) return;
    const share = (): void => {
      for (const key of object.keys()) {
        SHARED.set(key, propertyOf(objects.flow.of(object), key), place);
      }
    };
    share();
    // It may be given more of them afterwards.
    library?.postpone(share);
  });
}

function byName(lists: Kind['methods'] = {}): Map<string, Gives> {
  return new Map(
    Object.entries(lists).flatMap(([gives, names]) =>
      [names]
        .flat()
        .flatMap((list) => (list ? list.split(' ') : []))
        .map((name) => [name, gives] as const),
    ),
  );
}
