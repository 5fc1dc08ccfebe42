import path from 'node:path';
import { remember } from '../../collections';
import { ancestors, isWithin } from '../../project/discover';
import { isRelative, splitSpecifier } from '../../project/resolve';
import type { Cell, Flow } from '../flow/cell';
import { Obj } from '../flow/objects';
import { UNKNOWN, type Exit } from '../flow/value';
import type { Modules } from '../modules';
import type { Handed, Listed, Load, Loads, Required } from './loads';
import { ANY, CWD, RESTART, SEGMENT, fromGlob, isBlank, isExact, isRooted } from './pattern';
import { matcherOf, normalised, patternOf, startOf } from './pattern';
import { spell } from './text';
import { AnyModule } from './unseen';

const SETTINGS = /conf|setting|(^|[^a-z])env|local/i;
/** More modules than these would crowd one cell, and be lost with no word of why. */
const MAX_FOLLOWED = 60;

/** Connects each computed load with the files that it may mean. */
export class Linker {
  private readonly linked = new Map<Load, Set<string>>();

  constructor(
    private readonly loads: Loads,
    private readonly modules: Modules,
    private readonly flow: Flow,
  ) {}

  /** Links the paths that have come to light, and says whether there were any. */
  advance(isFinal: boolean): boolean {
    let hasLinked = false;
    for (const load of this.loads.all) {
      if (load.kind === 'handed' && load.applies?.() === false) continue;
      const linked = remember(this.linked, load, () => new Set<string>());
      for (const spelt of spell(load.path, isFinal)) {
        if (linked.has(spelt)) continue;
        linked.add(spelt);
        hasLinked = true;
        const pattern = spelt.slice(spelt.lastIndexOf(RESTART) + 1);
        if (load.kind === 'require') this.require(load, pattern);
        else if (load.kind === 'folder') this.list(load, pattern);
        else this.hand(load, pattern);
      }
    }
    return hasLinked;
  }

  private require(load: Required, pattern: string): void {
    const { place, result, isBorrowed } = load;
    if (!isRooted(pattern) && !isRelative(pattern)) return this.requireByName(load, pattern);
    const base = isBorrowed ? ANY : patternOf(path.dirname(place.path));
    for (const full of this.rooted(pattern, [base], load)) {
      if (isExact(full)) {
        const target = pattern.endsWith('/') ? `${full}/` : full;
        if (this.modules.files.find(target, place.path).files.length === 0 && pattern[0] === CWD)
          continue;
        this.requireExactly(load, target);
        continue;
      }
      const files = this.matching(load, full);
      if (this.isVague(full, load)) this.loseTrack(load, this.bySubject(load, files));
      else if (full[0] === ANY) this.loseTrack(load, files);
      else this.follow(load, files);
    }
    if (pattern[0] === CWD) result.add(UNKNOWN);
  }

  private requireExactly(load: Required, specifier: string): void {
    const { place, result, open } = load;
    this.modules.load(specifier, place).exports.each(result);
    if (open) this.open(load, this.modules.files.find(specifier, place.path).files);
  }

  private open({ open, place }: Required, files: string[]): void {
    if (files.length > MAX_FOLLOWED) return;
    for (const file of files) open?.(this.modules.insidesOf(file, place));
  }

  /** A package, unless NODE_PATH, an alias or a workspace makes it a file of the project. */
  private requireByName(load: Required, pattern: string): void {
    const { modules } = this;
    const { place } = load;
    if (isExact(pattern)) return this.requireExactly(load, pattern);
    const searched = modules.files.resolver
      .searchPathsFor(place.path)
      .flatMap((folder) => this.matching(load, normalised(`${patternOf(folder)}/${pattern}`)));
    const [name, subpath] = splitSpecifier(pattern);
    const isNamed = matcherOf(name);
    const inPackages = [...modules.files.ownPackages()].flatMap(([each, folder]) => {
      if (!isNamed(each) || (isWithin(folder, place.path) && !isExact(name))) return [];
      if (!subpath) return modules.files.find(each, place.path).files;
      return this.matching(load, `${patternOf(folder)}/${ANY}/${subpath}`);
    });
    const files = [...searched, ...inPackages];

    if (!isExact(name)) this.loseTrack(load, this.bySubject(load, files));
    else if (files.length > 0 || modules.files.isPackage(name, place.path))
      this.follow(load, files);
    else this.loseTrack(load, this.matching(load, `${ANY}/${pattern.replace(/^[@~#]\/?/, '')}`));
  }

  private follow(load: Required, files: string[]): void {
    if (files.length > MAX_FOLLOWED) return this.loseTrack(load, files);
    load.result.add(UNKNOWN);
    for (const file of files) this.exportsOf(file).each(load.result);
    this.open(load, files);
  }

  private loseTrack(load: Required, files: string[]): void {
    const exports = files.flatMap((file) => (file === load.place.path ? [] : this.exportsOf(file)));
    const any = new AnyModule(exports, exitOf(load));
    if (!load.isOnlyRead) any.releaseGenerators();
    load.result.add(UNKNOWN);
    load.result.add(any);
    this.open(load, files);
  }

  /** Where the path tells nothing, the names in the code may. */
  private bySubject({ subject, place }: Required, files: string[]): string[] {
    if (subject !== 'settings') return subject ? [] : files;
    const root = this.modules.files.resolver.rootOf(place.path);
    return files.filter((file) => SETTINGS.test(path.relative(root, file)));
  }

  private list(load: Listed, pattern: string): void {
    const { place, result } = load;
    for (const folder of this.rooted(pattern, this.startFolders(load), load)) {
      const all = this.matching(load, `${folder}/${ANY}`).filter((file) => file !== place.path);
      const files = load.isDeep ? all : all.filter(matcherOf(`${folder}/${SEGMENT}.${SEGMENT}`));
      if (isExact(folder) && files.length <= MAX_FOLLOWED) {
        if (files.length > 0) result.add(this.treeOf(folder, files, load));
      } else for (const file of files) this.exportsOf(file).escape(exitOf(load));
    }
    result.add(UNKNOWN);
  }

  /** An object with a property for each file, and an object like it for each folder. */
  private treeOf(root: string, files: string[], { keepsNames }: Listed): Obj {
    const objects = new Map([[root, new Obj(this.flow)]]);
    const put = (entry: string, name: string, value: Cell): void =>
      objectFor(path.posix.dirname(entry)).declare(keepsNames ? name : undefined, value);
    const objectFor = (folder: string): Obj =>
      remember(objects, folder, () => {
        const object = new Obj(this.flow);
        put(folder, path.basename(folder), this.flow.of(object));
        return object;
      });
    for (const file of files) put(patternOf(file), path.parse(file).name, this.exportsOf(file));
    return objects.get(root)!;
  }

  private hand(load: Handed, given: string): void {
    const { place, isCertain } = load;
    const pattern = fromGlob(given);
    if (!isCertain && !/[^/]\/|^\./.test(startOf(pattern))) return;
    const namesLittle = /^[./]*$/.test(pattern) || isBlank(pattern.slice(startOf(pattern).length));
    if (!isCertain && !load.isLikely && namesLittle) return;
    const bases = this.startFolders(load);
    // Some loaders take '/lib' to be in the app's folder.
    const readings = isCertain && pattern[0] === '/' ? [pattern, `.${pattern}`] : [pattern];
    const root = this.modules.files.resolver.rootOf(place.path);
    for (const full of readings.flatMap((each) => this.rooted(each, bases, load))) {
      // Many packages are told where the app is, and load nothing.
      const start = path.normalize(startOf(full)).replace(/[\\/]$/, '');
      if (!isCertain && isWithin(start, root)) continue;
      for (const file of this.matching(load, full, true)) {
        if (file !== place.path) this.exportsOf(file).escape(exitOf(load));
      }
    }
  }

  private matching({ place }: Load, pattern: string, isDeep = false): string[] {
    const start = startOf(pattern);
    const folder = isExact(pattern) ? start : start.slice(0, start.lastIndexOf('/'));
    const { files } = this.modules;
    const candidates = folder ? files.withIgnoredIn(path.normalize(folder), place.path) : files.all;
    return candidates.filter(matcherOf(pattern, isDeep));
  }

  /** The pattern from each folder that it may start in. */
  private rooted(pattern: string, bases: string[], load: Load): string[] {
    const [starts, rest] =
      pattern[0] === CWD
        ? [this.startFolders(load), pattern.slice(1)]
        : isRooted(pattern)
          ? [[''], pattern]
          : [bases, `/${pattern}`];
    return [...new Set(starts.map((start) => normalised(start + rest.replaceAll(CWD, ANY))))];
  }

  /** Where a library may read a relative path from: the file's folder, or the app's. */
  private startFolders({ place }: Load): string[] {
    const top = this.modules.files.resolver.workspaceOf(place.path);
    const folders = ancestors(path.dirname(place.path));
    return folders.filter((folder) => isWithin(top, folder)).map(patternOf);
  }

  /** Whether it tells no more than that the file is in the project. */
  private isVague(pattern: string, { place }: Load): boolean {
    const start = startOf(pattern);
    const root = `${patternOf(this.modules.files.resolver.rootOf(place.path))}/`;
    return root.startsWith(start) && isBlank(pattern.slice(start.length));
  }

  private exportsOf(file: string): Cell {
    return this.modules.at(file).exports;
  }
}

function exitOf({ how, place }: Load): Exit {
  return { how, place, isLoaded: true };
}
