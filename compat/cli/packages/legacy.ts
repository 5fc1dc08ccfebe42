import path from 'node:path';
import {
  declaredDependencies,
  installedFields,
  installedPackage,
  SECTIONS,
  type Declared,
  type InstalledPackage,
} from '../project/dependencies';
import { entryFor } from '.';
import type { Legacy } from './entry';
import { loadedFiles } from './reading/files';
import { hasLegacyMiddleware } from './unknown';

export interface LegacyDependency {
  /** As the app requires it. */
  name: string;
  /** The installed version or, for a well-known package that is not installed, the declared range. */
  version: string;
  /** The package.json that declares it, and the line there. */
  path: string;
  line: number;
  column: number;
  /** What to install instead, as npm takes it. */
  replacement?: string;
  canStay?: boolean;
  fix: string;
}

/** What the app's code shows of a package. */
export interface Usage {
  /** Its generator middleware is given, as it is, to an app or a container. */
  givesGenerators?: boolean;
  /** Some of its middleware was followed, and stock Koa 3 can run all of that as it is given. */
  isCleared?: boolean;
  /** It may add middleware where the code does not show it. */
  isSuspect?: boolean;
}

export type UsageOf = (name: string, declared?: Declared) => Usage;

/** The Koa 1 era packages among the dependencies of the package.json in `root`. */
export function legacyDependencies(root: string, usageOf?: UsageOf): LegacyDependency[] {
  return [...declaredDependencies(root)].flatMap(([name, declared]) => {
    const { range, line, column } = declared;
    const installed = installedPackage(name, root);
    const { name: realName, version } = installed ?? fromRange(name, range);
    const known = entryFor(realName).legacy;
    const usage = usageOf?.(name, declared) ?? {};
    const isLegacy = known
      ? (!known.until || highestMajor(version) < known.until) &&
        !(usage.isCleared && isOnlyWrapped(known))
      : usage.givesGenerators || (installed && seemsLegacy(installed, usage));
    if (!isLegacy) return [];

    const { successor: replacement, canStay } = known ?? {};
    const place = { path: path.join(root, 'package.json'), line, column };
    const fix = fixFor(`${name} ${version}`, known);
    return [{ name, version, ...place, replacement, canStay, fix }];
  });
}

/** Whether nothing is known to take its place. */
function isOnlyWrapped({ successor, instead, runsTests }: Legacy): boolean {
  return !successor && !instead && !runsTests;
}

export function fixFor(release: string, known?: Legacy): string {
  if (!known) {
    return `Upgrade ${release} to a release for Koa 2 or later, or wrap its middleware in koa-convert.`;
  }
  if (known.runsTests) return `Uninstall ${release} once no generator test or hook is left.`;
  return isOnlyWrapped(known)
    ? `Wrap the middleware of ${release} in koa-convert, or do without it: it has no successor.`
    : `Replace ${release} with ${known.successor ?? known.instead}.`;
}

function seemsLegacy(installed: InstalledPackage, { isCleared, isSuspect }: Usage): boolean {
  // These handle generators, but are not middleware.
  if (['koa', 'koexist', 'koa-convert'].includes(installed.name)) return false;
  const mayBe = isSuspect ? hasGenerators(installed) : !isCleared && isForKoa(installed);
  return mayBe && hasLegacyMiddleware(installed.folder);
}

/** Spares most packages the parser. */
function hasGenerators(installed: InstalledPackage): boolean {
  if (isForKoa(installed)) return true;
  const { texts } = loadedFiles(installed.folder);
  return [...texts.values()].some((text) => /function\s*\*|\*\s*\w+\s*\(next\)/.test(text));
}

function fromRange(name: string, range: string): { name: string; version: string } {
  const alias = /^npm:(.[^@]*)@?(.*)/.exec(range);
  return alias ? { name: alias[1]!, version: alias[2]! } : { name, version: range };
}

/** Infinite for a range with no upper end, a tag or a URL. */
function highestMajor(range: string): number {
  const majors = range.split('||').map((part) => /^\s*[\^~=v]*(\d+)\S*\s*$/.exec(part)?.[1]);
  return Math.max(...majors.map((major) => Number(major ?? Infinity)));
}

function isForKoa({ name, folder }: InstalledPackage): boolean {
  const { keywords, description, ...sections } = installedFields(folder) ?? {};
  const needs = [...SECTIONS, 'peerDependencies'].flatMap((key) =>
    Object.keys(sections[key] ?? {}),
  );
  return /\bkoa/i.test([name, keywords, description, needs].join(' '));
}
