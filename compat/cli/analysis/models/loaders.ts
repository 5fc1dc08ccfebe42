import type { Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { List, Literal } from '../flow/objects';
import { Opaque, Primitive, PRIMITIVE, type Exit, type Value } from '../flow/value';
import { mayLoad, type Loads } from '../loading/loads';
import { patternOf } from '../loading/pattern';
import { Api, Foreign } from './library';

/** The options in which loaders take a path. */
export const PATH_OPTION = /^(dirname|dir|directory|folder|root|cwd|base|path|pattern|glob)s?$/;
/** The options whose function is given each module. */
const HOOK = /^(resolve|mapValue|mapKey|visit)$/;
const LOADER_NAME = /(^|[-/])(require|include|import|auto-?load(er)?)(-|$)|^require(index|dir)/;

/** A package that loads the files at the paths that it is given, and does who knows what with them. */
export class Loader extends Foreign {
  private product: Value | undefined = undefined;

  constructor(
    name: string,
    private readonly loads: Loads,
    /** Given no path, it loads the caller's folder. */
    private readonly hasDefault = false,
  ) {
    super(name);
  }

  override call(call: Call): void {
    const { loads } = this;
    const { site: place } = call;
    const how = `is loaded by ${this.name}`;
    const path = pathsIn(call, loads);
    const applies = (): boolean => path.values.length > 0;
    loads.add({ kind: 'handed', path, place, how, isCertain: true, applies });
    if (this.hasDefault) {
      const own = loads.of(folderOf(call));
      loads.add({
        kind: 'handed',
        path: own,
        place,
        how,
        isCertain: true,
        applies: () => !applies(),
      });
    }
    call.answer(this, this.offspring);
    for (const arg of call.argsFrom(0)) escapeAllButPaths(arg, this.exitAt(place));
  }

  protected override get offspring(): Value {
    return (this.product ??= this.hasDefault ? new Loader(this.name, this.loads) : this);
  }
}

/** For a package with no entry. */
export function loaderByName(name: string, loads: Loads): Value | undefined {
  return LOADER_NAME.test(name) && mayLoad(name) ? new Loader(name, loads, true) : undefined;
}

export interface Listing {
  /** Which argument is the folder. */
  folderAt: number;
  /** It takes in the folders below without being told to. */
  isDeep: boolean;
}

/** A package that gives an object with the exports of each file in a folder. */
export function folderLoader(name: string, loads: Loads, { folderAt, isDeep }: Listing): Value {
  function call(call: Call): void {
    const { site: place, result } = call;
    const args = call.argsFrom(folderAt);
    const path = args.length === 0 ? loads.of(folderOf(call)) : pathsIn(call, loads, folderAt);
    const how = `is loaded by ${name}`;
    const listing = { kind: 'folder', path, place, how, result } as const;
    if (args.length < 2) loads.add({ ...listing, isDeep, keepsNames: true });

    const exit = { how, place, isLoaded: true };
    args.forEach((arg, index) => {
      escapeAllButPaths(arg, exit);
      arg.each((options) => {
        if (options instanceof Literal) {
          loads.add({ ...listing, isDeep: true, keepsNames: false });
          if (options.keys().some((key) => HOOK.test(key))) result.escape(exit);
          if (index === 0 && folderAt > 0) path.add(loads.text([folderOf(call)]));
        } else if (index > 0) loads.add({ kind: 'handed', path, place, how, isCertain: true });
      });
    });
  }
  return new Api({ call, otherwise: new Loader(name, loads) });
}

/** Were the options to escape as a whole, the path in them would count as unknown. */
function escapeAllButPaths(argument: Cell, exit: Exit): void {
  argument.each((value) => {
    if (value instanceof List) value.items.escape(exit);
    else if (!(value instanceof Literal)) value.escape(exit);
    else value.contents().escape(exit);
  });
}

function folderOf({ site }: Call): string {
  return `${patternOf(site.path)}/..`;
}

/** The strings among a call's arguments and path options, and what may be strings. */
function pathsIn(call: Call, loads: Loads, only?: number): Cell {
  const { flow } = call;
  const paths = flow.cell();
  const given = flow.cell();
  call.argsFrom(0).forEach((arg, index) => {
    const literal = call.site.syntax?.strings?.[index];
    if (only !== undefined && index !== only) return;
    if (literal !== undefined) paths.add(loads.text([patternOf(literal)]));
    else arg.each(given);
  });
  given.each((value) => {
    if (value instanceof List) value.items.each(given);
    else if (value instanceof Primitive) paths.add(value);
    else if (value instanceof Opaque) paths.add(PRIMITIVE);
    else if (value instanceof Literal) {
      for (const key of value.keys()) if (PATH_OPTION.test(key)) value.get(key, given);
    }
  });
  return paths;
}
