import fs from 'node:fs';
import path from 'node:path';
import {
  COUNT_WIDTH,
  JOURNAL_VERSION,
  type Entry,
  type JournalHeader,
  type Place,
} from '../../../trace/journal';
import { remember } from '../../collections';
import { respelt } from '../disk';
import { discover, projectRoot } from '../discover';
import { relativePath } from '../../terminal';
import { UserError } from '../../user-error';
import { fingerprint, type TraceData, type TracedPlace } from './file';
import { Lines, wordsOf } from './lines';
import type { Trace } from './read';
import { Sightings } from './sightings';

/** What one thread recorded. */
export interface Recording extends JournalHeader {
  entries: (Entry & { count: number })[];
}

/** None, unless some process loaded koexist. */
export function readRecordings(folder: string): Recording[] {
  if (!fs.existsSync(folder)) {
    throw new UserError(`The command removed ${folder}, which held the recording.`);
  }
  // A process names its files as it was started, which may be from c:\app for C:\App.
  const names = new Map<string, string>();
  const respell = (key: string, value: string): unknown =>
    key === 'file' ? remember(names, value, () => respelt(value)) : value;
  const recordings = fs.readdirSync(folder).flatMap((name) => {
    // What follows the last line end is nothing, or a line that is still being written.
    const [first, ...lines] = fs
      .readFileSync(path.join(folder, name), 'utf8')
      .split('\n')
      .slice(0, -1);
    if (!first) return [];
    const header = JSON.parse(first) as JournalHeader;
    if (header.version !== JOURNAL_VERSION) {
      throw new UserError(
        "The app has another version of koexist. Run the app's own, in node_modules/.bin.",
      );
    }
    const entries = lines.map((line) => ({
      ...(JSON.parse(line.slice(COUNT_WIDTH), respell) as Entry),
      count: Number(line.slice(0, COUNT_WIDTH)),
    }));
    return [{ ...header, entries: entries.filter(({ count }) => count > 0) }];
  });
  return recordings.every(({ isOfGenerators }) => isOfGenerators) ? [] : recordings;
}

/** Adds up the recordings, on top of `earlier`, and notes the state of the project's files. */
export function collect(root: string, recordings: Recording[], earlier?: Trace): TraceData {
  const places = new Map<string, TracedPlace>();
  function add(place: TracedPlace): void {
    const { id, path, line, column, kind, definition } = place;
    const key = JSON.stringify([id, path, line, column, kind, definition?.path, definition?.line]);
    places.set(key, { ...place, count: place.count + (places.get(key)?.count ?? 0) });
  }
  const present = discover([], root);
  const carried = earlier?.findings(present.filter((file) => !earlier.knows(file))) ?? [];
  earlier?.places.filter(({ id }) => id === 'toPromise').forEach(add);
  carried.forEach(add);
  const lines = new Lines();

  const ran = new Set(
    carried
      .flatMap((place) => [place.path, (place.definition ?? place).path])
      .map((name) => path.resolve(root, name)),
  );
  const editedWhileRunning = new Set<string>();
  for (const { entries, started, isOfGenerators } of recordings) {
    if (isOfGenerators) continue;
    for (const { id, count, kind, ...entry } of entries) {
      const files = [entry.file, (entry.definition ?? entry).file].filter((file) =>
        fs.existsSync(file),
      );
      // A test's temporary file has no line to show.
      if (files.length < 2) continue;
      // The lines of a file that was saved after the process started may not be the ones that ran.
      const edited = files.filter((file) => modifiedSince(file, started));
      edited.forEach((file) => editedWhileRunning.add(file));
      if (edited.length > 0) continue;
      files.forEach((file) => ran.add(file));
      const definition = entry.definition && describe(root, entry.definition, lines);
      add({ id, ...describe(root, entry, lines), column: entry.column, count, definition, kind });
    }
  }

  const sightings = new Sightings(root, present, earlier);
  for (const { entries, started, isOfGenerators } of recordings) {
    if (isOfGenerators) sightings.add(entries, (file) => modifiedSince(file, started));
  }

  const files = { ...earlier?.files };
  for (const file of new Set([...present, ...ran, ...editedWhileRunning])) {
    const hash = editedWhileRunning.has(file) && !ran.has(file) ? '' : fingerprint(file);
    if (hash !== undefined) files[relativePath(root, file)] = hash;
  }
  return { files, places: [...places.values()], ...sightings.lists() };
}

function modifiedSince(file: string, time: number): boolean {
  const { mtimeMs } = fs.statSync(file);
  // A time in the future comes from another machine's clock, not from an edit.
  return mtimeMs > time && mtimeMs <= Date.now();
}

function describe(
  root: string,
  { file, line }: Place,
  lines: Lines,
): NonNullable<TracedPlace['definition']> {
  const name = relativePath(root, file);
  const installed = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(name)?.[1];
  // Node runs a linked package, such as a workspace, from its real path.
  const linked =
    name.startsWith('../') || path.isAbsolute(name)
      ? path.basename(projectRoot(path.dirname(file)))
      : undefined;
  return {
    path: name,
    line,
    dependency: installed ?? linked,
    words: wordsOf(lines.at(file, line)),
  };
}
