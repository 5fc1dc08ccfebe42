import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { realPath } from './disk';
import { remember } from '../collections';
import { declaredDependencies, installedPackage } from './dependencies';
import { ancestors, projectRoot } from './discover';
import { UserError } from '../user-error';

export interface Package {
  /** As the app requires it. */
  alias: string;
  /** Its own name. */
  name: string;
  /** Nothing if neither node_modules nor package.json tells. */
  major?: number;
  /** The installed version, or else the lowest of a declared range that names a minor one. */
  version?: string;
  /** The real path of where it is installed. */
  folder?: string;
  isDeclared: boolean;
}

/** For each folder with a package.json, the ranges that it is to have. Nothing removes one. */
export type Planned = ReadonlyMap<string, ReadonlyMap<string, string | undefined>>;

/** Tells which package a name stands for. None of a package's code is run. */
export class Packages {
  private readonly roots = new Map<string, string>();
  private readonly declared = new Map<string, Map<string, string>>();
  private readonly known = new Map<string, Package>();

  /** What is `planned` counts as installed, although it cannot be read. */
  constructor(private readonly planned: Planned = new Map()) {}

  find(alias: string, file: string): Package {
    const root = this.rootOf(file);
    return remember(this.known, `${root}\0${alias}`, () => {
      const plans = ancestors(root).find(
        (folder) => this.planned.get(folder)?.has(alias) || this.rangesIn(folder).has(alias),
      );
      const planned = this.planned.get(plans ?? '');
      if (planned?.has(alias)) return releaseOf(alias, planned.get(alias));
      const range = this.rangesIn(root).get(alias);
      const installed = installedPackage(alias, root);
      if (!installed) return releaseOf(alias, range);
      const isDeclared = range !== undefined;
      const { name, version, folder } = installed;
      const major = parseInt(version);
      return { alias, isDeclared, name, major, version, folder: realPath(folder) };
    });
  }

  /** The packages that the package.json of this file names. */
  declaredFor(file: string): Package[] {
    return [...this.rangesIn(this.rootOf(file)).keys()].map((alias) => this.find(alias, file));
  }

  /** koexist, under the name that this file can import it by. */
  koexistFor(file: string): Package | undefined {
    const names = ['koa', 'koexist', ...this.rangesIn(this.rootOf(file)).keys()];
    return names
      .map((name) => this.find(name, file))
      .find(({ name, folder, isDeclared }) => name === 'koexist' && (folder || isDeclared));
  }

  /** Whether Node takes the file for an ES module, whatever is in it. */
  isModule(file: string): boolean {
    if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
    const manifest = path.join(this.rootOf(file), 'package.json');
    return existsSync(manifest) && /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8'));
  }

  private rootOf(file: string): string {
    const folder = path.dirname(file);
    return remember(this.roots, folder, () => projectRoot(folder));
  }

  /** The names and ranges in the package.json of this very folder. */
  rangesIn(folder: string): ReadonlyMap<string, string> {
    return remember(this.declared, folder, () => {
      const ranges = declaredRanges(folder);
      for (const [name, range] of this.planned.get(folder) ?? []) {
        if (range === undefined) ranges.delete(name);
        else ranges.set(name, range);
      }
      return ranges;
    });
  }
}

function declaredRanges(folder: string): Map<string, string> {
  try {
    return new Map([...declaredDependencies(folder)].map(([name, { range }]) => [name, range]));
  } catch (error) {
    // The commands report a broken package.json where they list the dependencies.
    if (error instanceof UserError) return new Map();
    throw error;
  }
}

/** A package that is not installed, as far as its range tells. */
export function releaseOf(alias: string, range: string | undefined): Package {
  return { alias, isDeclared: range !== undefined, ...fromRange(alias, range ?? '') };
}

/** Koa 1 counts as koexist, which has to take its place before any rewritten code runs. */
export function isStock({ name, major = 1 }: Package): boolean {
  return name === 'koa' && major > 1;
}

/** False for a version that is not known. */
export function isBefore({ version }: Package, major: number, minor: number): boolean {
  const [first = NaN, second = 0] = version?.split('.').map(Number) ?? [];
  return first < major || (first === major && second < minor);
}

function fromRange(alias: string, range: string): Pick<Package, 'name' | 'major' | 'version'> {
  if (/\bkoexist\b/.test(range)) return { name: 'koexist' };
  const [, name = alias, version = range] = /^npm:(.[^@]*)@?(.*)/.exec(range) ?? [];
  const [, major, minor, patch = 0] = /^[\s^~=v]*(\d+)(?:\.(\d+)(?:\.(\d+))?)?/.exec(version) ?? [];
  if (!major) return { name };
  // A range that names no minor version says nothing about an early one.
  return { name, major: Number(major), version: minor && `${major}.${minor}.${patch}` };
}
