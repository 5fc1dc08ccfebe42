import fs from 'node:fs';
import path from 'node:path';
import enhancedResolve, { type ResolveOptions } from 'enhanced-resolve';
import { respelt } from './disk';
import { remember } from '../collections';
import { installedFields } from './dependencies';
import { ancestors, projectRoot } from './discover';
import { searchPaths } from './search-paths';
import { isRecord } from './stored-file';
import { workspaceRoot } from './workspace';

// Each is loaded at its first use, and by then `upgrade` may have uninstalled the package.
const { CachedInputFileSystem, ResolverFactory } = enhancedResolve;

type Resolve = (folder: string, specifier: string) => string[];

const NODE = ['.js', '.json', '.node'];
const TYPESCRIPT = ['.ts', '.tsx', '.mts', '.cts'];
const OTHERS = ['.jsx', '.mjs', '.cjs', '.es6'];
/** TypeScript imports a file by the name that it will have once it is compiled. */
const COMPILED_FROM = {
  '.js': ['.ts', '.tsx', '.jsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

export function isRelative(specifier: string): boolean {
  return /^\.\.?([\\/]|$)/.test(specifier);
}

/** The package's name in a specifier, and what follows it. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const [, name = specifier, subpath = ''] = /^((?:@[^/]*\/)?[^/]+)\/?(.*)$/.exec(specifier) ?? [];
  return [name, subpath];
}

/** Finds the files that a specifier may mean, as real paths. It runs no code. */
export class Resolver {
  private readonly fileSystem = new CachedInputFileSystem(fs as never, Infinity);
  private readonly resolvers = new Map<string, Resolve>();
  private readonly roots = new Map<string, string>();
  private readonly starts = new Map<string, string>();
  private readonly workspaces = new Map<string, string>();
  private readonly searched = new Map<string, string[]>();
  private readonly mappings = new Map<string, Partial<ResolveOptions>[]>();

  /** As Node finds it. `exports` and `imports` may give `require` one file, and `import` another. */
  resolve(specifier: string, from: string): string[] {
    const isPath = isRelative(specifier) || path.isAbsolute(specifier);
    const folder = isPath ? path.dirname(from) : this.startFor(path.dirname(from));
    const found = (isPath ? ['require'] : ['require', 'import']).flatMap((condition) =>
      this.resolver(from, { conditionNames: ['node', condition] })(folder, specifier),
    );
    return [...new Set(found)];
  }

  /** As if the package in `folder` were installed. */
  resolveIn(folder: string, specifier: string, name: string): string[] {
    const [, subpath] = splitSpecifier(specifier);
    const manifest = path.join(folder, 'package.json');
    if (installedFields(folder)?.exports)
      return this.resolve(subpath ? `${name}/${subpath}` : name, manifest);
    return this.resolve(`./${subpath}`, manifest);
  }

  /** Under NODE_PATH, TypeScript's `paths` and module-alias. Each script may set its own. */
  search(specifier: string, from: string): string[] {
    const root = this.rootOf(from);
    const found = [
      ...this.searchPathsFor(from).flatMap((folder) =>
        this.resolver(from, {})(folder, `./${specifier}`),
      ),
      ...remember(this.mappings, root, () => mappingsOf(root)).flatMap((options) =>
        this.resolver(from, options)(path.dirname(from), specifier),
      ),
    ];
    return [...new Set(found)];
  }

  searchPathsFor(file: string): string[] {
    const root = this.rootOf(file);
    return remember(this.searched, root, () => [
      ...new Set([...searchPaths(root), ...searchPaths(this.workspaceOf(file))]),
    ]);
  }

  /** The folder of the nearest package.json. */
  rootOf(file: string): string {
    const folder = path.dirname(file);
    return remember(this.roots, folder, () => projectRoot(ancestors(folder).find(fs.existsSync)!));
  }

  workspaceOf(file: string): string {
    const root = this.rootOf(file);
    return remember(this.workspaces, root, () => workspaceRoot(root));
  }

  /** The nearest folder that has a say in what a package's name means. Many share one answer. */
  private startFor(folder: string): string {
    return remember(this.starts, folder, () => {
      const parent = path.dirname(folder);
      const has = (name: string): boolean => fs.existsSync(path.join(folder, name));
      const hasSay = parent === folder || has('package.json') || has('node_modules');
      return hasSay ? folder : this.startFor(parent);
    });
  }

  private resolver(from: string, options: Partial<ResolveOptions>): Resolve {
    const isTyped = TYPESCRIPT.includes(path.extname(from));
    return remember(this.resolvers, JSON.stringify([isTyped, options]), () => {
      const inOrder = (plain: string[], typed: string[]): string[] =>
        isTyped ? [...typed, ...plain] : [...plain, ...typed];
      const aliases = Object.entries(COMPILED_FROM).map(([to, of]) => [to, inOrder([to], of)]);
      const resolver = ResolverFactory.createResolver({
        fileSystem: this.fileSystem,
        useSyncFileSystemCalls: true,
        extensions: [...inOrder(NODE, TYPESCRIPT), ...OTHERS],
        extensionAlias: Object.fromEntries(aliases),
        ...(options as object),
      });
      const known = new Map<string, string[]>();
      return (folder, specifier) =>
        remember(known, `${folder}\0${specifier}`, () => {
          try {
            // To Node, `.` and `..` name a folder, even beside a file of the same name.
            const request = specifier.replace(/(^|\/)\.\.?$/, '$&/');
            const file = resolver.resolveSync({}, folder, request);
            // It escapes a # in a name, to tell that from a URL's fragment.
            return file ? [respelt(file.replace(/\?[^\\/]*$/, '').replaceAll('\0#', '#'))] : [];
          } catch {
            return [];
          }
        });
    });
  }
}

function mappingsOf(root: string): Partial<ResolveOptions>[] {
  const configs = ['tsconfig.json', 'jsconfig.json'].map((name) => path.join(root, name));
  const mappings: object[] = configs.filter(fs.existsSync).map((tsconfig) => ({ tsconfig }));
  const aliases = installedFields(root)?._moduleAliases;
  if (isRecord(aliases)) {
    const entries = Object.entries(aliases).map(([name, to]) => [name, path.join(root, `${to}`)]);
    mappings.push({ alias: Object.fromEntries(entries) });
  }
  return mappings;
}
