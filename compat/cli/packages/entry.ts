import type { Facts } from '../analysis/facts';
import type { Value } from '../analysis/flow/value';
import type { Package } from '../project/packages';
import type { Recipe } from './recipe';

/** All that is known of one package. Its file in entries/ has the package's name. */
export interface Entry {
  /** Set for a package that has, or had, releases for Koa 1 alone. */
  legacy?: Legacy;
  /** How `upgrade` replaces those releases. */
  recipe?: Recipe;
  /** The files of the package, besides its main one, that `model` describes. */
  subpaths?: string[];
  /** The files and folders of an app that it loads by convention. */
  loads?: string[];
  /** Whatever it gives that co can wait for is a promise. */
  givesPromises?: boolean;
  /** How it calls the functions that it is given, and what its own functions return. */
  model?(use: Import): Value | undefined;
}

export interface Legacy {
  /** Its first major version for async middleware, if it has one. */
  until?: number;
  /** What to install instead, as npm takes it. */
  successor?: string;
  /** What takes its place, in words, where that is no package. */
  instead?: string;
  /** It makes Mocha run generator tests, and is not needed once those are async. */
  runsTests?: boolean;
  /** Its old releases call the app's handlers, and can only call generators. */
  isContainer?: boolean;
  /** Stock Koa 3 can run its old releases without koa-convert. */
  canStay?: boolean;
}

/** One way in which the app imports a package. */
export interface Import {
  from: Package;
  /** What follows the package's name, such as `lib/application`. It is empty for the package. */
  subpath: string;
  /** Whether this release is from before `legacy.until`. One that is not known is taken to be. */
  isLegacy: boolean;
  facts: Facts;
}
