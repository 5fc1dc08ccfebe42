import { existsSync } from 'node:fs';
import path from 'node:path';
import { remember } from '../collections';
import { installedFields } from './dependencies';
import { discoverIgnored, isSource, isWithin } from './discover';
import type { Packages } from './packages';
import { isRelative, Resolver, splitSpecifier } from './resolve';

const OUTPUT_FOLDER = /^(dist|build|out|lib)([\\/](cjs|esm|src))?(?=[\\/])/;

export interface Found {
  files: string[];
  /** It can be nothing but one of them. */
  isCertain: boolean;
}

const NONE: Found = { files: [], isCertain: false };

/** Tells which of the app's own files an import may mean, whether or not git ignores them. */
export class ModuleFiles {
  readonly resolver = new Resolver();
  private readonly listed: Set<string>;
  private readonly byStem = new Map<string, string[]>();
  private readonly folders = new Map<string, string[]>();
  private named: Map<string, string> | undefined = undefined;

  constructor(
    readonly all: string[],
    private readonly packages: Packages,
  ) {
    this.listed = new Set(all);
    for (const file of all) remember(this.byStem, path.basename(stemOf(file)), () => []).push(file);
  }

  find(specifier: string, from: string): Found {
    const { resolver } = this;
    if (isRelative(specifier) || path.isAbsolute(specifier)) {
      const plain = this.plainFile(specifier, from);
      if (plain) return { files: [plain], isCertain: true };
      const resolved = resolver.resolve(specifier, from);
      if (resolved.length > 0) return this.own(resolved);
      return { files: this.sourcesOf(path.resolve(from, '..', specifier)), isCertain: false };
    }

    const [alias, subpath] = splitSpecifier(specifier);
    const { name, folder, isDeclared } = this.packages.find(alias, from);
    if (name === 'koa' || name === 'koexist') return NONE;
    // A workspace is a link from node_modules back into the project, or a copy of its package.
    const isLinked = folder !== undefined && this.isInProject(folder, from);
    const home = isLinked ? folder : this.ownPackages().get(name);
    if (home) {
      const { files, isCertain } = this.own(resolver.resolveIn(home, specifier, name));
      if (isCertain) return { files, isCertain: isLinked || !folder };
      const main = subpath || String(installedFields(home)?.main ?? 'dist/index');
      const guesses = [main, path.join('dist', main)].map((each) => path.join(home, each));
      return { files: guesses.flatMap((each) => this.sourcesOf(each)), isCertain: false };
    }
    if (folder || isDeclared) return NONE;

    const resolved = resolver.resolve(specifier, from);
    const found = this.own(resolved.length > 0 ? resolved : resolver.search(specifier, from));
    return found.isCertain ? found : { files: this.behindAlias(specifier), isCertain: false };
  }

  isPackage(name: string, from: string): boolean {
    const { folder, isDeclared } = this.packages.find(name, from);
    return folder !== undefined || isDeclared;
  }

  /** The folder of each package in the project, by its name. */
  ownPackages(): Map<string, string> {
    if (this.named) return this.named;
    const roots = [...new Set(this.all.map((file) => this.resolver.rootOf(file)))];
    // Where two have one name, the deeper is likely a fixture.
    const entries = roots
      .sort((a, b) => b.length - a.length)
      .map((root) => [installedFields(root)?.name, root] as const)
      .filter((entry): entry is [string, string] => typeof entry[0] === 'string');
    return (this.named = new Map(entries));
  }

  /** The listed files, and the ignored ones that a loader would come across in `folder`. */
  withIgnoredIn(folder: string, from: string): string[] {
    if (!this.isInProject(folder, from)) return this.all;
    const ignored = remember(this.folders, folder, () =>
      discoverIgnored(folder).filter((file) => !this.listed.has(file)),
    );
    return ignored.length > 0 ? [...this.all, ...ignored] : this.all;
  }

  /** Nearly every import is of this kind, and the resolver would add an eighth to a check. */
  private plainFile(specifier: string, from: string): string | undefined {
    if (!from.endsWith('.js') || !/[\w-]$/.test(specifier)) return undefined;
    const target = path.resolve(from, '..', specifier);
    if (this.listed.has(target)) return target;
    return this.listed.has(`${target}.js`) && !existsSync(target) ? `${target}.js` : undefined;
  }

  private own(resolved: string[]): Found {
    const isOwn = (file: string): boolean =>
      this.listed.has(file) || (!isInstalled(file) && isSource(file));
    const own = resolved.filter(isOwn);
    const sources = own.flatMap((file) => (this.listed.has(file) ? [] : this.sourcesOf(file)));
    const files = [...new Set([...own, ...sources])];
    return { files, isCertain: own.length > 0 && own.length === resolved.length };
  }

  /** What a file that git does not have may be compiled from: its callers are theirs too. */
  private sourcesOf(file: string): string[] {
    const root = this.resolver.rootOf(file);
    const inside = path.relative(root, file);
    const places = [inside, ...['src', '.'].map((to) => inside.replace(OUTPUT_FOLDER, to))];
    const stems = places.map((place) => stemOf(path.join(root, place)).replace(/[\\/]index$/, ''));
    const named = [...new Set(stems.flatMap((stem) => this.byStem.get(path.basename(stem)) ?? []))];
    return named.filter((each) => stems.includes(stemOf(each)));
  }

  private isInProject(folder: string, from: string): boolean {
    const top = this.resolver.workspaceOf(from);
    if (isWithin(top, folder)) return !isInstalled(path.relative(top, folder));
    return !isInstalled(folder) && this.all.some((file) => isWithin(folder, file));
  }

  /** The files that `lib/db`, `@/lib/db` or `#lib/db` may mean under a mapping that is not seen. */
  private behindAlias(specifier: string): string[] {
    const tail = stemOf(specifier.replace(/^([@~#]\/|[#~@])/, ''));
    const named = this.byStem.get(path.basename(tail)) ?? [];
    const isMapped = /^[@~#]/.test(specifier);
    if (!isMapped && !specifier.includes('/') && /^(koa|co|sinon)\b/.test(specifier)) return [];
    const exact = named.filter((file) => stemOf(file).endsWith(path.sep + path.normalize(tail)));
    return exact.length > 0 || !isMapped ? exact : named;
  }
}

function isInstalled(file: string): boolean {
  return /(^|[\\/])(node_modules|bower_components)([\\/]|$)/.test(file);
}

/** A file's path as it would be imported. */
function stemOf(file: string): string {
  return file.replace(/([\\/]index)?\.([cm]?[jt]sx?|es6)$/, '');
}
