import type { Facts } from '../analysis/facts';
import type { Site } from '../analysis/flow/call';
import type { Exit, Value } from '../analysis/flow/value';
import { Part } from '../analysis/models/described';
import { Exported } from '../analysis/models/exported';
import { Foreign } from '../analysis/models/library';
import { flatValues } from '../analysis/wiring';
import { remember } from '../collections';
import { entryFor } from '../packages';
import { needsGenerators } from '../packages/reading';
import { givesPromise } from '../packages/reading/results';
import {
  isForCo,
  mayAssign,
  mayDefine,
  mayMention,
  mayNeedGenerators,
} from '../packages/reading/signs';
import type { Package, Packages } from '../project/packages';

/** What is known, or can be read, of the packages that the app's generators deal with. */
export class Libraries {
  private readonly needs = new Map<Value, boolean>();
  private readonly promises = new Map<Value, boolean>();
  private readonly imported: Exported[];
  private readonly described: Part[];
  private readonly clients = new Map<string, boolean>();
  private readonly extensions = new Map<string, boolean>();

  constructor(
    private readonly facts: Facts,
    private readonly packages: Packages,
  ) {
    const { libraries } = facts;
    this.imported = [...libraries].filter((library) => library instanceof Exported);
    this.described = [...libraries].filter((library) => library instanceof Part);
  }

  /** The name of the package that needs a generator to leave by this exit as it is, if any does. */
  inNeedAt({ to, place, isNested }: Exit): string | undefined {
    if (!place) return undefined;
    if (to instanceof Foreign) {
      const from = this.packageOf(to, place.path);
      // Old middleware is handed apps and options, whose methods it leaves alone.
      if (isNested)
        return !entryFor(from.name).legacy && from.folder && mayNeedGenerators(from)
          ? from.name
          : undefined;
      return remember(this.needs, to, () => isInNeed(from, to)) ? from.name : undefined;
    }
    const { method } = place as Partial<Site>;
    if (!method || isNested) return undefined;
    const mayBeCalled = ({ from }: Exported): boolean =>
      !entryFor(from.name).legacy && mayNeedGenerators(from) && mayDefine(from, method);
    return this.imported.find(mayBeCalled)?.name;
  }

  givesPromise(value: Foreign, file: string): boolean {
    return remember(this.promises, value, () => givesPromise(this.packageOf(value, file), value));
  }

  givesThunks(value: Foreign, file: string): boolean {
    return isForCo(this.packageOf(value, file)) && !this.givesPromise(value, file);
  }

  /** Whether thunks from a package may have got to where the analysis cannot follow them. */
  get haveLooseThunks(): boolean {
    return (
      this.described.some(({ library }) => library.description.hasThunks) ||
      this.imported.some(({ from, isLoose, isForKoa }) => isLoose && !isForKoa && isForCo(from))
    );
  }

  /** Whether a package that the app uses may give the context a method of this name. */
  mayExtendContext(method: string): boolean {
    const { registrations, givenApp } = this.facts.wiring;
    return remember(this.extensions, method, () => {
      const used = registrations.flatMap(({ call }) => call.argsFrom(0).flatMap(flatValues));
      const ofKoa = this.imported.filter(({ isForKoa }) => isForKoa);
      return [...new Set([...used, ...givenApp, ...ofKoa])].some(
        (value) => value instanceof Exported && mayMention(value.from, method),
      );
    });
  }

  /** Whether Koa 1 middleware may give the context an object of this name, such as a client. */
  mayPutOnContext(name: string): boolean {
    return remember(this.clients, name, () =>
      this.imported.some(
        ({ from, isForKoa }) => isForKoa && isForCo(from) && mayAssign(from, name),
      ),
    );
  }

  private packageOf(value: Foreign, file: string): Package {
    return value instanceof Exported ? value.from : this.packages.find(value.name, file);
  }
}

function isInNeed(from: Package, part: Value): boolean {
  const canRead = part instanceof Exported && !entryFor(from.name).legacy;
  const reading = canRead ? needsGenerators(part) : undefined;
  return reading && 'result' in reading ? reading.result : mayNeedGenerators(from);
}
