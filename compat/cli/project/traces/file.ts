import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { ValueKind } from '../../../trace/journal';
import { compareText, Damage, isRecord, readStored, writeStored } from '../stored-file';

export const TRACE_FOLDER = '.koexist';

const FORMAT = { version: 1, remedy: 'Delete it, and run koexist trace again.' };

/** Paths are relative to the project's root. */
export interface TracedPlace {
  /** A behaviour's id, `legacyMiddleware` or `toPromise`. */
  id: string;
  path: string;
  line: number;
  /** From 0. */
  column: number;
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

export interface TraceData {
  /** The fingerprint of each file as it ran. It is empty for one that changed during the run. */
  files: Record<string, string>;
  places: TracedPlace[];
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
    const { version, files, places } = isRecord(json) ? json : ({} as Record<string, unknown>);
    checkVersion(version);
    if (!isRecord(files) || Object.values(files).some((value) => typeof value !== 'string')) {
      throw new Damage('its list of files is not valid');
    }
    if (!Array.isArray(places)) throw new Damage('it has no list of places');
    const bad = places.findIndex((place) => !isPlace(place));
    if (bad !== -1) throw new Damage(`place ${bad + 1} is not valid`);
    return { files, places } as TraceData;
  });
}

export function saveTrace(root: string, { files, places }: TraceData): void {
  const sorted = [...places].sort(
    (a, b) =>
      compareText(a.path, b.path) ||
      a.line - b.line ||
      a.column - b.column ||
      compareText(JSON.stringify(a), JSON.stringify(b)),
  );
  const json = JSON.stringify({ version: FORMAT.version, places: sorted, files }, null, 2);
  writeStored(tracePath(root), `${json}\n`);
}

function isPlace(place: unknown): boolean {
  return (
    isLine(place) &&
    typeof place.id === 'string' &&
    Number.isInteger(place.column) &&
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
