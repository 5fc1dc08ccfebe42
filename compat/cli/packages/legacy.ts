import path from 'node:path';
import {
  declaredDependencies,
  installedFields,
  installedPackage,
  SECTIONS,
  type InstalledPackage,
} from '../project/dependencies';
import { entryFor } from '.';
import { hasLegacyMiddleware } from './unknown';

export interface LegacyDependency {
  /** As the app requires it. */
  name: string;
  /** The installed version or, for a well-known package that is not installed, the declared range. */
  version: string;
  /** The package.json that declares it, and the line there. */
  path: string;
  line: number;
  /** What to install instead, as npm takes it. */
  replacement?: string;
  canStay?: boolean;
  fix: string;
}

/** The Koa 1 era middleware among the dependencies of the package.json in `root`. */
export function legacyDependencies(root: string): LegacyDependency[] {
  return [...declaredDependencies(root)].flatMap(([name, { range, line }]) => {
    const installed = installedPackage(name, root);
    const { name: realName, version } = installed ?? fromRange(name, range);
    const known = entryFor(realName).legacy;
    const isLegacy = known
      ? !known.until || highestMajor(version) < known.until
      : installed && isForKoa(installed) && hasLegacyMiddleware(installed.folder);
    if (!isLegacy) return [];

    const fix = known?.successor
      ? `Replace ${name} ${version} with ${known.successor}.`
      : `Upgrade ${name} ${version} to a release for Koa 2 or later, or wrap it in koa-convert.`;
    const manifest = path.join(root, 'package.json');
    return [
      {
        name,
        version,
        path: manifest,
        line,
        replacement: known?.successor,
        canStay: known?.canStay,
        fix,
      },
    ];
  });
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
  // These handle generators, but are not middleware.
  if (['koa', 'koexist', 'koa-convert'].includes(name)) return false;
  const { keywords, description, ...sections } = installedFields(folder) ?? {};
  const needs = [...SECTIONS, 'peerDependencies'].flatMap((key) =>
    Object.keys(sections[key] ?? {}),
  );
  return /\bkoa/i.test([name, keywords, description, needs].join(' '));
}
