import { existsSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { remember } from '../collections';
import { declaredDependencies, installedPackage } from './dependencies';
import { projectRoot } from './discover';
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

/** Tells which package a name stands for. None of a package's code is run. */
export class Packages {
  private readonly roots = new Map<string, string>();
  private readonly declared = new Map<string, Map<string, { range: string }>>();
  private readonly known = new Map<string, Package>();

  find(alias: string, file: string): Package {
    const root = this.rootOf(file);
    return remember(this.known, `${root}\0${alias}`, () => {
      const range = this.declaredIn(root).get(alias)?.range;
      const installed = installedPackage(alias, root);
      const isDeclared = range !== undefined;
      if (!installed) return { alias, isDeclared, ...fromRange(alias, range ?? '') };
      const { name, version, folder } = installed;
      const major = parseInt(version);
      return { alias, isDeclared, name, major, version, folder: realpathSync(folder) };
    });
  }

  /** The packages that the package.json of this file names. */
  declaredFor(file: string): Package[] {
    return [...this.declaredIn(this.rootOf(file)).keys()].map((alias) => this.find(alias, file));
  }

  /** koexist, under the name that this file can import it by. */
  koexistFor(file: string): Package | undefined {
    const names = ['koa', 'koexist', ...this.declaredIn(this.rootOf(file)).keys()];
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

  private declaredIn(root: string): Map<string, { range: string }> {
    return remember(this.declared, root, () => {
      try {
        return declaredDependencies(root);
      } catch (error) {
        // The commands report a broken package.json where they list the dependencies.
        if (error instanceof UserError) return new Map();
        throw error;
      }
    });
  }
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
