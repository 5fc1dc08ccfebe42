import fs from 'node:fs';
import path from 'node:path';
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

export interface Declared {
  range: string;
  section: string;
  line: number;
  column: number;
}

interface Manifest {
  text: string;
  fields: Record<string, unknown>;
}

export const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies'];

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
export function declaredDependencies(root: string): Map<string, Declared> {
  const declared = new Map<string, Declared>();
  const { text = '', fields = {} } = readManifest(root) ?? {};
  for (const section of SECTIONS) {
    const ranges = fields[section];
    if (!isRecord(ranges)) continue;
    for (const [name, range] of Object.entries(ranges)) {
      const offset = text.indexOf(JSON.stringify(name), text.indexOf(`"${section}"`));
      if (declared.has(name)) continue;
      declared.set(name, { range: String(range), section, ...positionAt(text, offset) });
    }
  }
  return declared;
}

/** Both count from 1. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, Math.max(offset, 0)).split(/\r\n?|\n/);
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** A broken package is the package manager's to report. */
export function installedFields(folder: string): Manifest['fields'] | undefined {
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
