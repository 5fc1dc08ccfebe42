import type { Entry, Place } from '../../../trace/journal';
import { relativePath } from '../../terminal';
import type { Position, TraceData, TracedGenerator, TracedYield } from './file';
import type { Trace } from './read';

/** Gathers what was seen of the project's generators and yields, each fact once. */
export class Sightings {
  private readonly generators: TracedGenerator[];
  private readonly yields: TracedYield[];
  private readonly present: Set<string>;
  /** What ran of these may not be what they hold now. */
  private readonly edited = new Set<string>();

  constructor(
    private readonly root: string,
    present: string[],
    earlier?: Trace,
  ) {
    this.present = new Set(present);
    this.generators = [...(earlier?.generators ?? [])];
    this.yields = [...(earlier?.yields ?? [])];
  }

  add(entries: Entry[], wasEdited: (file: string) => boolean): void {
    for (const { way, at, kind, ...place } of entries) {
      if (!this.present.has(place.file)) continue;
      const position = this.positionOf(place);
      if (wasEdited(place.file)) this.edited.add(position.path);
      if (kind) this.yields.push({ ...position, kind });
      else if (way) this.generators.push({ ...position, way, at: at && this.positionOf(at) });
    }
  }

  lists(): Pick<TraceData, 'generators' | 'yields'> {
    const holds = ({ path }: Position): boolean => !this.edited.has(path);
    const generators = this.generators
      .filter(holds)
      .map((run) => (run.at && !holds(run.at) ? untraceable(run) : run));
    return { generators: distinct(generators), yields: distinct(this.yields.filter(holds)) };
  }

  private positionOf({ file, line, column }: Place): Position {
    return { path: relativePath(this.root, file), line, column };
  }
}

/** A run whose caller has changed since. To drop it would leave the others to speak alone. */
export function untraceable({ path, line, column }: TracedGenerator): TracedGenerator {
  return { path, line, column, way: 'unknown' };
}

function distinct<T>(list: T[]): T[] {
  return [...new Map(list.map((item) => [JSON.stringify(item), item])).values()];
}
