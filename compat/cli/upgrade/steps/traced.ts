import path from 'node:path';
import type { TracedPlace } from '../../project/traces/file';
import type { Trace } from '../../project/traces/read';
import type { Draft } from '../draft';

/** What reading the code finds as well, and so knows better once a file has changed. */
const READ_TOO = new Set([
  'legacyMiddleware',
  'origin',
  'throwArguments',
  'redirectBack',
  'missingHeader',
]);

/** What the trace saw, and the draft cannot have mended. The paths are absolute. */
export function tracedIn(draft: Draft, trace: Trace | undefined): TracedPlace[] {
  const { root, files } = draft.scope;
  const replaced = new Set([...draft.planned().values()].flatMap((ranges) => [...ranges.keys()]));
  return (trace?.findings(files.filter((file) => !trace.knows(file))) ?? [])
    .map((place) => ({ ...place, path: path.resolve(root, place.path) }))
    .filter(({ dependency = '' }) => !replaced.has(dependency))
    .filter((place) => !(READ_TOO.has(place.id) && draft.isChanged(place.path)));
}
