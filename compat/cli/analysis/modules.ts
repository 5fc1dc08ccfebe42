import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { isWithin } from '../project/discover';
import type { Facts } from './facts';
import { propertyOf } from './flow/call';
import type { Cell, Flow } from './flow/cell';
import { Obj } from './flow/objects';
import { UNKNOWN, type Place, type Value } from './flow/value';
import { builtin } from './models/builtins';
import { Foreign } from './models/library';
import { remember } from '../collections';
import { type Package, type Packages } from '../project/packages';

const EXTENSIONS = ['', '.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.es6'];
const KOEXIST_ENTRIES = new Set(['compat', 'testing', 'mocha']);

export interface Imported {
  /** What `require` gives. */
  exports: Cell;
  /** What `import name from` gives. */
  defaultExport: Cell;
}

/** One file of the project, as others see it. */
export class Module implements Imported {
  /** CommonJS's `module`. */
  readonly object: Obj;
  readonly exports: Cell;
  readonly defaultExport: Cell;

  constructor(flow: Flow) {
    this.object = new Obj(flow);
    this.exports = propertyOf(flow.of(this.object), 'exports');
    this.defaultExport = flow.cell(propertyOf(this.exports, 'default'));
  }

  beUnknown(): void {
    for (const cell of [this.exports, this.defaultExport]) cell.add(UNKNOWN);
  }
}

/** Finds what an import refers to: a file of the project, or a library. */
export class Modules {
  private readonly libraries = new Map<string, Value>();
  private readonly modules = new Map<string, Module>();
  private readonly byStem = new Map<string, string[]>();
  private readonly folders = new Map<string, Cell>();

  constructor(
    private readonly files: string[],
    private readonly facts: Facts,
    private readonly packages: Packages,
    private readonly modelOf: (from: Package, subpath: string, facts: Facts) => Value | undefined,
  ) {
    for (const file of files) {
      this.modules.set(file, new Module(facts.flow));
      remember(this.byStem, path.basename(stemOf(file)), () => []).push(file);
    }
  }

  at(file: string): Module {
    return this.modules.get(file)!;
  }

  load(specifier: string, place: Place): Imported {
    const { flow } = this.facts;
    if (/^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier)) {
      const target = path.resolve(path.dirname(place.path), specifier);
      return this.moduleAt(target, place) ?? both(flow.of(UNKNOWN));
    }
    if (isBuiltin(specifier)) return both(flow.of(builtin(specifier)));

    const [, alias = specifier, entry = ''] = /^((?:@[^/]*\/)?[^/]+)\/?(.*)$/.exec(specifier) ?? [];
    const from = this.packages.find(alias, place.path);
    const isKoa = from.name === 'koa' || from.name === 'koexist';
    if (isKoa && KOEXIST_ENTRIES.has(entry))
      this.facts.entryImports.push({ place, specifier, from });

    const library = flow.of(this.library(from, entry.replace(/\.js$/, '')));
    if (isKoa) return both(library);
    // A workspace is a link from node_modules back into the project.
    if (from.folder && !from.folder.includes('node_modules')) {
      return this.resolvedByNode(specifier, place) ?? both(library);
    }
    if (from.folder || from.isDeclared) return both(library);
    const aliased = this.behindAlias(specifier);
    if (aliased.length === 0) return both(library);
    return {
      exports: flow.cell(library, ...aliased.map(({ exports }) => exports)),
      defaultExport: flow.cell(library, ...aliased.map(({ defaultExport }) => defaultExport)),
    };
  }

  /** The exports of each file that a computed path, which starts with `prefix`, may lead to. */
  loadAny(prefix: string): Cell {
    return remember(this.folders, prefix, () => {
      const { flow } = this.facts;
      const matches = this.files.filter(
        (file) => isWithin(prefix, file) || stemOf(file) === prefix,
      );
      const all = flow.cell(flow.of(UNKNOWN));
      for (const file of matches) this.at(file).exports.each(all);
      return all;
    });
  }

  private library(from: Package, subpath: string): Value {
    const key = [from.name, from.major, subpath].join(' ');
    return remember(
      this.libraries,
      key,
      () => this.modelOf(from, subpath, this.facts) ?? new Foreign(from.name),
    );
  }

  private moduleAt(target: string, place: Place): Module | undefined {
    // TypeScript imports a file by the name that it will have once it is compiled.
    const stems = [target, target.replace(/\.[cm]?jsx?$/, ''), path.join(target, 'index')];
    for (const stem of stems) {
      for (const extension of EXTENSIONS) {
        const module = this.modules.get(stem + extension);
        if (module) return module;
      }
    }
    return this.resolvedByNode(target, place);
  }

  /** For links, and folders with a package.json. */
  private resolvedByNode(specifier: string, place: Place): Module | undefined {
    try {
      return this.modules.get(createRequire(place.path).resolve(specifier));
    } catch {
      return undefined;
    }
  }

  /** The files that `lib/db`, `@/lib/db` or `#lib/db` may mean under NODE_PATH or a path mapping. */
  private behindAlias(specifier: string): Module[] {
    const tail = stemOf(specifier.replace(/^([@~#]\/|[#~@])/, ''));
    const named = this.byStem.get(path.basename(tail)) ?? [];
    const isMapped = /^[@~#]/.test(specifier);
    if (!isMapped && !specifier.includes('/') && /^(koa|co|sinon)\b/.test(specifier)) return [];
    const exact = named.filter((file) => stemOf(file).endsWith(path.sep + path.normalize(tail)));
    return (exact.length > 0 || !isMapped ? exact : named).map((file) => this.at(file));
  }
}

function both(cell: Cell): Imported {
  return { exports: cell, defaultExport: cell };
}

/** A file's path as it would be imported. */
function stemOf(file: string): string {
  return file.replace(/([\\/]index)?\.([cm]?[jt]sx?|es6)$/, '');
}
