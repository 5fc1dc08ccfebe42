import type { Entry, Place } from '../../../trace/journal';
import { relativePath } from '../../terminal';
import type { Position, TraceData, TracedGenerator } from './file';

type Seen = Required<Pick<TraceData, 'generators' | 'yields'>>;

/** Gathers what was seen of the project's generators and yields, each fact once. */
export class Sightings {
  private readonly seen: Seen;
  private readonly present: Set<string>;
  /** The files that are not the project's, or may no longer hold what ran. */
  private readonly unknown = new Set<string>();

  constructor(
    private readonly root: string,
    present: string[],
    { generators = [], yields = [] }: Partial<Seen> = {},
  ) {
    this.present = new Set(present);
    this.seen = { generators: [...generators], yields: [...yields] };
  }

  add(entries: Entry[], wasEdited: (file: string) => boolean): void {
    for (const { way, at, kind, ...place } of entries) {
      const position = this.positionOf(place);
      if (!this.present.has(place.file) || wasEdited(place.file)) this.unknown.add(position.path);
      if (kind) this.seen.yields.push({ ...position, kind });
      else if (way) this.seen.generators.push({ ...position, way, at: at && this.positionOf(at) });
    }
  }

  lists(): Seen {
    const { generators, yields } = stillKnown(this.seen, (name) => !this.unknown.has(name));
    return { generators: distinct(generators), yields: distinct(yields) };
  }

  private positionOf({ file, line, column }: Place): Position {
    return { path: relativePath(this.root, file), line, column };
  }
}

/** What is left once some files no longer hold. What they took part in is unknown, not absent. */
export function stillKnown({ generators, yields }: Seen, holds: (name: string) => boolean): Seen {
  const fromUnknown = generators.flatMap(({ path, at }) =>
    at && !holds(path) ? { ...at, kind: 'generator' as const } : [],
  );
  return {
    generators: generators
      .filter(({ path }) => holds(path))
      .map((run) => (run.at && !holds(run.at.path) ? untraceable(run) : run)),
    yields: [...yields, ...fromUnknown].filter(({ path }) => holds(path)),
  };
}

export function untraceable({ path, line, column }: TracedGenerator): TracedGenerator {
  return { path, line, column, way: 'unknown' };
}

function distinct<T>(list: T[]): T[] {
  return [...new Map(list.map((item) => [JSON.stringify(item), item])).values()];
}
