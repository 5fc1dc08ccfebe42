import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { ValueKind, Way } from '../../../trace/journal';
import { compareText, Damage, isRecord, readStored, writeStored } from '../stored-file';

export const TRACE_FOLDER = '.koexist';

const FORMAT = { version: 2, oldest: 1, remedy: 'Delete it, and run koexist trace again.' };

/** Paths are relative to the project's root. */
export interface TracedPlace extends Position {
  /** A behaviour's id, `legacyMiddleware` or `toPromise`. */
  id: string;
  count: number;
  /** The package that the place is in, unless it is in the app. */
  dependency?: string;
  /** Where a middleware's function is written. */
  definition?: { path: string; line: number; dependency?: string; words?: string };
  /** The words of the line, by which it is found again after an edit. Early traces have none. */
  words?: string;
  /** Its code has changed since it was seen. */
  isStale?: boolean;
  /** What `toPromise` was given. */
  kind?: ValueKind;
}

/** Where a generator or a `yield` starts. A method starts at its name. */
export interface Position {
  path: string;
  line: number;
  /** From 0. */
  column: number;
}

export interface TracedGenerator extends Position {
  way: Way;
  /** The yield that took its result. */
  at?: Position;
}

export interface TracedYield extends Position {
  kind: ValueKind;
}

export interface TraceData {
  /** The fingerprint of each file as it ran. It is empty for one that changed during the run. */
  files: Record<string, string>;
  places: TracedPlace[];
  /** Version 1 has neither. */
  generators?: TracedGenerator[];
  yields?: TracedYield[];
}

export function tracePath(root: string): string {
  return path.join(root, TRACE_FOLDER, 'trace.json');
}

/** Nothing for a file that is gone. */
export function fingerprint(file: string): string | undefined {
  try {
    return createHash('sha256').update(readFileSync(file)).digest('hex').slice(0, 16);
  } catch {
    return undefined;
  }
}

export function loadTrace(root: string): TraceData | undefined {
  return readStored(tracePath(root), FORMAT, (text, checkVersion) => {
    const json: unknown = JSON.parse(text);
    const fields: Record<string, unknown> = isRecord(json) ? json : {};
    const { version, files, places, generators, yields } = fields;
    checkVersion(version);
    if (!isRecord(files) || Object.values(files).some((value) => typeof value !== 'string')) {
      throw new Damage('its list of files is not valid');
    }
    checkList(places, 'place', isPlace);
    if (version === 1) return { files, places } as TraceData;
    checkList(generators, 'generator', isGenerator);
    checkList(yields, 'yield', (each) => isPosition(each) && typeof each.kind === 'string');
    return { files, places, generators, yields } as TraceData;
  });
}

export function saveTrace(root: string, data: TraceData): void {
  const { files, places, generators = [], yields = [] } = data;
  const lists = { places: sorted(places), generators: sorted(generators), yields: sorted(yields) };
  const json = JSON.stringify({ version: FORMAT.version, ...lists, files }, null, 2);
  writeStored(tracePath(root), `${json}\n`);
}

function sorted<T extends Position>(list: T[]): T[] {
  return [...list].sort(
    (a, b) =>
      compareText(a.path, b.path) ||
      a.line - b.line ||
      a.column - b.column ||
      compareText(JSON.stringify(a), JSON.stringify(b)),
  );
}

function checkList(list: unknown, noun: string, isValid: (item: unknown) => boolean): void {
  if (!Array.isArray(list)) throw new Damage(`it has no list of ${noun}s`);
  const bad = list.findIndex((item) => !isValid(item));
  if (bad !== -1) throw new Damage(`${noun} ${bad + 1} is not valid`);
}

function isGenerator(value: unknown): boolean {
  return (
    isPosition(value) &&
    typeof value.way === 'string' &&
    (value.at === undefined || isPosition(value.at))
  );
}

function isPosition(value: unknown): value is Record<string, unknown> {
  return isLine(value) && Number.isInteger(value.column);
}

function isPlace(place: unknown): boolean {
  return (
    isPosition(place) &&
    typeof place.id === 'string' &&
    Number.isInteger(place.count) &&
    (place.id !== 'toPromise' || typeof place.kind === 'string') &&
    (place.definition === undefined || isLine(place.definition))
  );
}

function isLine(value: unknown): value is Record<string, unknown> {
  return (
    isRecord(value) &&
    typeof value.path === 'string' &&
    Number.isInteger(value.line) &&
    [value.dependency, value.words].every((text) => ['string', 'undefined'].includes(typeof text))
  );
}
