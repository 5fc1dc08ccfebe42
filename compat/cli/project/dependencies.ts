import fs from 'node:fs';
import path from 'node:path';
import { hasLegacyMiddleware } from '../packages/unknown';
import { REPLACEMENTS } from '../packages/replacements';
import { ancestors } from './discover';
import { decode } from './encoding';
import { isRecord } from './stored-file';
import { reasonOf, UserError } from '../user-error';

export interface InstalledPackage {
  /** Its own name, which under an alias is not the one that the app requires. */
  name: string;
  version: string;
  folder: string;
}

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
  fix: string;
}

interface Manifest {
  text: string;
  fields: Record<string, unknown>;
}

const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies'];

/** The package that `require(name)` would find from `folder`. None of its code is run. */
export function installedPackage(name: string, from: string): InstalledPackage | undefined {
  for (const parent of ancestors(from)) {
    const folder = path.join(parent, 'node_modules', name);
    const fields = installedFields(folder);
    if (fields) {
      return { name: String(fields.name ?? name), version: String(fields.version ?? ''), folder };
    }
  }
  return undefined;
}

/** Names and ranges from the package.json in `root`. Throws a `UserError` if it is not valid. */
export function declaredDependencies(root: string): Map<string, { range: string; line: number }> {
  const declared = new Map<string, { range: string; line: number }>();
  const { text = '', fields = {} } = readManifest(root) ?? {};
  for (const section of SECTIONS) {
    const ranges = fields[section];
    if (!isRecord(ranges)) continue;
    for (const [name, range] of Object.entries(ranges)) {
      const offset = text.indexOf(JSON.stringify(name), text.indexOf(`"${section}"`));
      const line = text.slice(0, Math.max(offset, 0)).split(/\r\n?|\n/).length;
      if (!declared.has(name)) declared.set(name, { range: String(range), line });
    }
  }
  return declared;
}

/** The Koa 1 era middleware among the dependencies of the package.json in `root`. */
export function legacyDependencies(root: string): LegacyDependency[] {
  return [...declaredDependencies(root)].flatMap(([name, { range, line }]) => {
    const installed = installedPackage(name, root);
    const { name: realName, version } = installed ?? fromRange(name, range);
    const known = Object.hasOwn(REPLACEMENTS, realName) ? REPLACEMENTS[realName] : undefined;
    const isLegacy = known
      ? !known.modernFrom || highestMajor(version) < known.modernFrom
      : installed && isForKoa(installed) && hasLegacyMiddleware(installed.folder);
    if (!isLegacy) return [];

    const fix = known
      ? `Replace ${name} ${version} with ${known.use}.`
      : `Upgrade ${name} ${version} to a release for Koa 2 or later, or wrap it in koa-convert.`;
    const manifest = path.join(root, 'package.json');
    return [{ name, version, path: manifest, line, replacement: known?.use, fix }];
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

/** A broken package is the package manager's to report. */
function installedFields(folder: string): Manifest['fields'] | undefined {
  try {
    return readManifest(folder)?.fields;
  } catch {
    return undefined;
  }
}

function readManifest(folder: string): Manifest | undefined {
  const file = path.join(folder, 'package.json');
  if (!fs.existsSync(file)) return undefined;
  try {
    const { text } = decode(fs.readFileSync(file));
    const fields: unknown = JSON.parse(text);
    if (isRecord(fields)) return { text, fields };
    throw new Error('it is not a JSON object');
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${reasonOf(error)}.`);
  }
}
