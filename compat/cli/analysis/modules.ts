import { isBuiltin } from 'node:module';
import path from 'node:path';
import { remember } from '../collections';
import { OWN_ENTRIES } from '../project/koexist-source';
import { ModuleFiles } from '../project/module-files';
import { type Package, type Packages } from '../project/packages';
import { isRelative, splitSpecifier } from '../project/resolve';
import type { Facts } from './facts';
import { assignProperty, propertyOf } from './flow/call';
import type { Cell, Flow } from './flow/cell';
import { Obj } from './flow/objects';
import { UNKNOWN, type Place, type Value } from './flow/value';
import type { Insides } from './loading/loads';
import { Exported } from './models/exported';
import { loaderByName } from './models/loaders';
import { builtinWithPaths } from './models/paths';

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
  /** Its top-level variables, kept only where rewire may ask for them. */
  variables: Map<string, Cell> | undefined = undefined;

  constructor(flow: Flow) {
    this.object = new Obj(flow);
    this.exports = propertyOf(flow.of(this.object), 'exports');
    this.defaultExport = flow.cell(propertyOf(this.exports, 'default'));
  }

  beUnknown(): void {
    for (const cell of [this.exports, this.defaultExport]) cell.add(UNKNOWN);
  }
}

/** Tells what an import gives: the exports of files of the project, or a library. */
export class Modules {
  readonly files: ModuleFiles;
  /** The files that the code loads although they were not listed, and that are yet to be read. */
  readonly unread: string[] = [];
  private readonly libraries = new Map<string, Value>();
  private readonly modules = new Map<string, Module>();

  constructor(
    listed: string[],
    private readonly facts: Facts,
    private readonly packages: Packages,
    private readonly modelOf: (from: Package, subpath: string, facts: Facts) => Value | undefined,
  ) {
    this.files = new ModuleFiles(listed, packages);
    for (const file of listed) this.modules.set(file, new Module(facts.flow));
  }

  at(file: string): Module {
    return remember(this.modules, file, () => {
      this.unread.push(file);
      return new Module(this.facts.flow);
    });
  }

  load(specifier: string, place: Place): Imported {
    const { flow, loads } = this.facts;
    if (isBuiltin(specifier)) {
      const name = specifier.replace(/^node:/, '');
      return both(flow.of(remember(this.libraries, name, () => builtinWithPaths(name, loads))));
    }
    const { files, isCertain } = this.files.find(specifier, place.path);
    const imported: Imported[] = files.map((file) => this.at(file));
    if (!isCertain) {
      const isPath = isRelative(specifier) || path.isAbsolute(specifier);
      imported.push(both(flow.of(isPath ? UNKNOWN : this.library(specifier, place))));
    }
    if (imported.length === 1) return imported[0]!;
    return {
      exports: flow.cell(...imported.map(({ exports }) => exports)),
      defaultExport: flow.cell(...imported.map(({ defaultExport }) => defaultExport)),
    };
  }

  keepVariables(file: string, scope: { cells(): Map<string, Cell> }): void {
    const { isDeclared, folder } = this.packages.find('rewire', file);
    if (isDeclared || folder) this.at(file).variables = scope.cells();
  }

  /** A double is taken to stand in for every importer, which can only make migrate more careful. */
  insidesOf(file: string, place: Place): Insides {
    return {
      variables: () => this.at(file).variables ?? new Map(),
      replace: (specifier, double) => {
        const { files } = this.files.find(specifier, file);
        for (const each of files) this.at(each).object.set('exports', double);
        if (files.length > 0) return;
        double.escape({ how: `stands in for ${specifier}`, place });
        const members = this.facts.flow.cell(double, propertyOf(double, undefined));
        const { exports } = this.load(specifier, { ...place, path: file });
        assignProperty(exports, undefined, members, place);
      },
    };
  }

  private library(specifier: string, place: Place): Value {
    const { facts } = this;
    const [alias, entry] = splitSpecifier(specifier);
    const from = this.packages.find(alias, place.path);
    const isKoa = from.name === 'koa' || from.name === 'koexist';
    if (isKoa && OWN_ENTRIES.includes(entry)) facts.entryImports.push({ place, specifier, from });

    const subpath = entry.replace(/\.js$/, '');
    const library = remember(
      this.libraries,
      [from.name, from.major, subpath].join(' '),
      () =>
        this.modelOf(from, subpath, facts) ??
        loaderByName(from.name, facts.loads) ??
        Exported.root(from, subpath, facts.wiring),
    );
    facts.libraries.add(library);
    return library;
  }
}

function both(cell: Cell): Imported {
  return { exports: cell, defaultExport: cell };
}
