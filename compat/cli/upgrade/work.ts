import path from 'node:path';
import type { Facts } from '../analysis/facts';
import { remember } from '../collections';
import { entryFor } from '../packages';
import type { Recipe, Spot, Work } from '../packages/recipe';
import { expectNoOldUnless } from '../packages/recipes/koa-unless';
import { ancestors } from '../project/discover';
import type { Manifest } from '../project/manifest';
import { releaseOf, type Package, type Packages } from '../project/packages';
import { ParseError } from '../project/parse';
import { Script } from '../rewrite/script';
import type { Draft } from './draft';
import { textOf } from './old-parsers';
import type { Note } from './step';

/** A recipe cannot keep this app's answers. */
export class Refusal extends Error {
  constructor(readonly note: Note) {
    super(note.text);
  }
}

/** Gives the differences that it cannot avoid. It throws a `Refusal` before it changes the draft. */
export function applyRecipe(recipe: Recipe, from: Package, root: string, draft: Draft): Note[] {
  const work = new Workbench(from, root, draft);
  const { legacy } = entryFor(from.name);
  if (legacy && !legacy.canStay && !legacy.isContainer) expectNoOldUnless(work);
  recipe.apply(work);
  work.finish();
  return work.differences;
}

class Workbench implements Work {
  readonly manifest: Manifest;
  readonly differences: Note[] = [];
  private readonly packages: Packages;
  private readonly opened = new Map<string, Script>();
  private readonly written = new Map<string, string>();

  constructor(
    readonly from: Package,
    readonly root: string,
    private readonly draft: Draft,
  ) {
    this.manifest = draft.manifest(root);
    this.packages = draft.packages;
  }

  find(alias: string): Package {
    const range = this.manifest.ranges.get(alias);
    return range === this.draft.manifest(this.root).ranges.get(alias)
      ? this.packages.find(alias, path.join(this.root, 'package.json'))
      : releaseOf(alias, range);
  }

  facts(): Facts {
    return this.draft.analysis.facts;
  }

  script(file: string): Script {
    return remember(this.opened, file, () => {
      try {
        return new Script(file, this.draft.read(file)!, this.packages.isModule(file));
      } catch (error) {
        if (!(error instanceof ParseError)) throw error;
        const text = `A file that may use ${this.from.alias} cannot be read. ${error.message}`;
        this.refuse(text, { path: file, line: error.line });
      }
    });
  }

  scripts(pattern: RegExp): Script[] {
    return this.draft.scope.files
      .filter((file) => /\.[cm]?[jt]sx?$/i.test(file) && this.isServed(file))
      .filter((file) => this.draft.read(file)?.match(pattern))
      .map((file) => this.script(file));
  }

  importers(alias = this.from.alias): Script[] {
    const named = RegExp(`['"\`]${alias.replaceAll('.', '\\.')}['"\`/]`);
    return this.scripts(named).filter((script) => script.importsOf(alias).length > 0);
  }

  read(file: string): string | undefined {
    const target = path.resolve(this.root, file);
    return this.written.get(target) ?? this.draft.read(target);
  }

  write(file: string, text: string): void {
    this.written.set(path.resolve(this.root, file), text);
  }

  differs(text: string, at?: Spot): void {
    this.differences.push({ text, at });
  }

  refuse(text: string, at?: Spot): never {
    throw new Refusal({ text, at });
  }

  finish(): void {
    for (const [file, script] of this.opened) {
      try {
        if (!this.written.has(file))
          this.written.set(file, textOf(script, this.root, this.packages));
      } catch (error) {
        if (!(error instanceof ParseError)) throw error;
        const text = `The edits for ${this.from.alias} went wrong, which is a fault in koexist. Upgrade it by hand.`;
        this.refuse(text, { path: file, line: error.line });
      }
    }
    for (const [file, text] of this.written) this.draft.write(file, text);
    this.draft.writeManifest(this.root, this.manifest);
  }

  /** Whether the nearest package.json that names the old package is this one. */
  private isServed(file: string): boolean {
    const declares = (folder: string): boolean =>
      this.packages.rangesIn(folder).has(this.from.alias);
    return ancestors(path.dirname(file)).find(declares) === this.root;
  }
}
