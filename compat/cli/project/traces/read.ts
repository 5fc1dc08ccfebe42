import path from 'node:path';
import type { ValueKind } from '../../../trace/journal';
import { relativePath } from '../../terminal';
import {
  fingerprint,
  loadTrace,
  type TraceData,
  type TracedGenerator,
  type TracedPlace,
  type TracedYield,
} from './file';
import { Follower } from './follow';
import { stillKnown, untraceable } from './sightings';

/** What one `toPromise` call was given. The position is somewhere inside the call. */
export interface Received {
  line: number;
  column: number;
  kind: ValueKind;
  count: number;
}

/** A saved trace, compared with the files as they are now. Its methods take absolute paths. */
export class Trace {
  /** The files that were edited or removed since they were traced. */
  readonly changed: string[];
  /** The places that can still be trusted: those in files that have not changed. */
  readonly places: TracedPlace[];
  /** How the generators of those files ran, and what their yields were given. */
  readonly generators: TracedGenerator[];
  readonly yields: TracedYield[];
  /** The fingerprints that still hold. */
  readonly files: TraceData['files'];

  constructor(
    readonly root: string,
    private readonly data: TraceData,
  ) {
    const current = ([name, hash]: [string, string]): boolean =>
      fingerprint(path.resolve(root, name)) === hash;
    this.files = Object.fromEntries(Object.entries(data.files).filter(current));
    const holds = (name: string): boolean => Object.hasOwn(this.files, name);
    this.changed = Object.keys(data.files)
      .filter((name) => !holds(name))
      .map((name) => path.resolve(root, name));
    this.places = data.places.filter(
      (place) => holds(place.path) && holds((place.definition ?? place).path),
    );

    // A handler may since have been given to something that needs a generator.
    const moved = new Set(
      data.places.flatMap(({ path, definition }) =>
        definition && !holds(path) ? `${definition.path}:${definition.line}` : [],
      ),
    );
    const { generators, yields } = stillKnown({ generators: [], yields: [], ...data }, holds);
    this.generators = generators.map((run) =>
      moved.has(`${run.path}:${run.line}`) ? untraceable(run) : run,
    );
    this.yields = yields;
  }

  /**
   * What is still to be reported: the places that hold, and those in changed code whose cause is
   * still there, at the lines that they now have. `added` has the files that are new since.
   */
  findings(added: string[]): TracedPlace[] {
    const holding = new Set(this.places);
    const isUnchanged = (name: string): boolean => Object.hasOwn(this.files, name);
    const follower = new Follower(this.root, isUnchanged, [...this.changed, ...added]);
    return this.data.places
      .filter(({ id }) => id !== 'toPromise')
      .flatMap((place) => (holding.has(place) ? place : (follower.follow(place) ?? [])));
  }

  /** Whether the file was there when the trace was saved. */
  knows(file: string): boolean {
    return Object.hasOwn(this.data.files, relativePath(this.root, file));
  }

  isStale(file: string): boolean {
    return this.changed.includes(file);
  }

  received(file: string): Received[] {
    const name = relativePath(this.root, file);
    return this.places.flatMap(({ path, line, column, kind, count }) =>
      kind && path === name ? [{ line, column, kind, count }] : [],
    );
  }
}

/** Nothing if the project has no trace. Throws a `UserError` for a damaged or newer one. */
export function readTrace(root: string): Trace | undefined {
  const data = loadTrace(root);
  return data && new Trace(root, data);
}
