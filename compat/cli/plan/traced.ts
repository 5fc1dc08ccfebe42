import path from 'node:path';
import { BEHAVIOURS, type BehaviourId } from '../../behaviours';
import { legacyDependencies, type UsageOf } from '../packages/legacy';
import type { TracedPlace } from '../project/traces/file';
import { Lines } from '../project/traces/lines';
import type { Item } from './item';
import { isBroken } from './kinds';
import type { Scope } from '../project/scope';

const SUBJECT_LENGTH = 80;
const DEPENDENCY_FIX = 'to a release for Koa 2 or later, or wrap its middleware in koa-convert.';

export interface Setting {
  scope: Scope;
  usageOf: UsageOf;
  /** Stock Koa has no `compat`, and cannot record a trace. */
  isOnStock: boolean;
}

/** Adds what ran to what was read. What both found stays one finding. */
export function mergeTrace(found: Item[], places: TracedPlace[], setting: Setting): Item[] {
  const { scope, usageOf, isOnStock } = setting;
  const items = found.map((item) => ({ ...item }));
  const absolute = (name: string): string => path.resolve(scope.root, name);
  const lines = new Lines();
  const index = new Map<string, Item>();
  const remember = (item: Item): void => {
    const key =
      item.id === 'legacyDependency' ? item.subject : keyOf(item.id, item.path, item.line);
    if (!index.has(key)) index.set(key, item);
  };
  items.filter(({ id }) => id !== 'unverifiedMiddleware' && !isBroken({ id })).forEach(remember);
  const packages = new Set(
    scope.isWhole ? [] : legacyDependencies(scope.root, usageOf).map(({ name }) => name),
  );

  for (const place of places) {
    const { id, line, column, count, dependency, definition, isStale } = place;
    const file = absolute(place.path);

    if (definition) {
      if (isStale && definition.dependency && usageOf(definition.dependency).isCleared) continue;
      const written = absolute(definition.path);
      const known = index.get(definition.dependency ?? keyOf(id, written, definition.line));
      if (known) {
        known.traced = (known.traced ?? 0) + count;
        const isElsewhere = known.path !== file || known.line !== line;
        if (isElsewhere && !dependency) (known.registered ??= []).push({ path: file, line });
        continue;
      }
      // A run on the whole project would tell of it there, so here it would pass for a new finding.
      if (definition.dependency ? packages.has(definition.dependency) : !scope.includes(written)) {
        continue;
      }
    }
    if (dependency ? !scope.isWhole : !scope.includes(file)) continue;

    const known = index.get(keyOf(id, file, line));
    if (known) {
      known.traced = (known.traced ?? 0) + count;
    } else {
      const subject = dependency ?? subjectOf(lines.at(file, line));
      const fix = fixFor(place, isOnStock);
      const item = {
        id,
        path: file,
        line,
        column: column + 1,
        subject,
        fix,
        automatic: false,
        dependency,
        traced: count,
        onlyTraced: true,
        isStale,
      };
      items.push(item);
      remember(item);
    }
  }
  // What the trace saw of a package settles what reading it could not.
  const seen = new Set(places.map(({ definition }) => definition?.dependency));
  return items.filter(({ id, subject }) => id !== 'unverifiedMiddleware' || !seen.has(subject));
}

/** The survey has several ids for a function in an old style, and the trace has one. */
function keyOf(id: string, file: string, line: number): string {
  return `${Object.hasOwn(BEHAVIOURS, id) ? id : 'code'}:${line}:${file}`;
}

function fixFor(
  { id, dependency, definition, path, line }: TracedPlace,
  isOnStock: boolean,
): string {
  if (Object.hasOwn(BEHAVIOURS, id)) {
    if (!dependency) return BEHAVIOURS[id as BehaviourId];
    const mode = isOnStock ? '' : ` with KOEXIST_COMPAT=${id}=3`;
    return `Run the tests${mode}, and upgrade ${dependency} if they fail.`;
  }
  if (definition?.dependency) return `Upgrade ${definition.dependency} ${DEPENDENCY_FIX}`;
  const isElsewhere = definition && (definition.path !== path || definition.line !== line);
  const subject = isElsewhere ? `the function at ${definition.path}:${definition.line}` : 'it';
  return `Rewrite ${subject} as async (ctx, next) => {}.`;
}

/** The text of a line names a place in a way that survives a move. */
export function subjectOf(line: string): string {
  return line.trim().replace(/\s+/g, ' ').slice(0, SUBJECT_LENGTH);
}
