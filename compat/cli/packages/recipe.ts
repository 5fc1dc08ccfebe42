import type { Facts } from '../analysis/facts';
import type { Manifest } from '../project/manifest';
import type { Package } from '../project/packages';
import type { Script } from '../rewrite/script';

/** How `upgrade` replaces an old package, and the edits that keep the app's answers. */
export interface Recipe {
  /** Other packages whose old releases have to go in the same step. */
  with?: string[];
  /** It has to come before any code is async. */
  isFirst?: boolean;
  /** Whether it is for this release. Without it, `Entry.legacy` tells. */
  appliesTo?(from: Package): boolean;
  apply(work: Work): void;
}

/** Where in the project something is. The path is absolute. */
export interface Spot {
  path: string;
  line: number;
}

/** What a recipe works on: one package.json, and the files that get the package from it. */
export interface Work {
  /** The old release. */
  readonly from: Package;
  /** The folder of the package.json. */
  readonly root: string;
  readonly manifest: Manifest;
  /** The release that these files would load under a name, with this step's changes so far. */
  find(alias: string): Package;
  /** What the code did before this recipe. It is slow to work out, so prefer the syntax. */
  facts(): Facts;
  /** The same file is always the same `Script`, and its edits are made when the recipe ends. */
  script(path: string): Script;
  /** The files whose text matches. */
  scripts(pattern: RegExp): Script[];
  /** The files that import a package: by default, the old one. */
  importers(alias?: string): Script[];
  /** The text of a file that is no script, such as a Makefile. Nothing if there is none. */
  read(path: string): string | undefined;
  /** Changes or makes such a file. */
  write(path: string, text: string): void;
  /** Has the summary say what will not be as it was, in a sentence. */
  differs(text: string, at?: Spot): void;
  /** Leaves the package and the code as they are. The sentence names the cause and the fix. */
  refuse(text: string, at?: Spot): never;
}
