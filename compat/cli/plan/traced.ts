import { readFileSync } from 'node:fs';
import path from 'node:path';
import { BEHAVIOURS, type BehaviourId } from '../../behaviours';
import { legacyDependencies } from '../packages/legacy';
import { decode } from '../project/encoding';
import type { TracedPlace } from '../project/traces/file';
import type { Item } from './item';
import type { Scope } from '../project/scope';

const SUBJECT_LENGTH = 80;
const DEPENDENCY_FIX = 'to a release for Koa 2 or later, or wrap its middleware in koa-convert.';

/** Adds what ran to what was read. What both found stays one finding. */
export function mergeTrace(found: Item[], places: TracedPlace[], scope: Scope): Item[] {
  const items = found.map((item) => ({ ...item }));
  const absolute = (name: string): string => path.resolve(scope.root, name);
  const lineAt = lineReader();
  const index = new Map<string, Item>();
  const remember = (item: Item): void => {
    const key =
      item.id === 'legacyDependency' ? item.subject : keyOf(item.id, item.path, item.line);
    if (!index.has(key)) index.set(key, item);
  };
  items.forEach(remember);
  const packages = new Set(
    scope.isWhole ? [] : legacyDependencies(scope.root).map(({ name }) => name),
  );

  for (const place of places) {
    const { id, line, count, dependency, definition } = place;
    if (id === 'toPromise') continue;
    const file = absolute(place.path);

    if (definition) {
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
      const subject = dependency ?? lineAt(file, line);
      const fix = fixFor(place);
      const item = {
        id,
        path: file,
        line,
        subject,
        fix,
        automatic: false,
        dependency,
        traced: count,
        onlyTraced: true,
      };
      items.push(item);
      remember(item);
    }
  }
  return items;
}

/** The survey has several ids for a function in an old style, and the trace has one. */
function keyOf(id: string, file: string, line: number): string {
  return `${Object.hasOwn(BEHAVIOURS, id) ? id : 'code'}:${line}:${file}`;
}

function fixFor({ id, dependency, definition, path, line }: TracedPlace): string {
  if (Object.hasOwn(BEHAVIOURS, id)) {
    return dependency
      ? `Run the tests with KOEXIST_COMPAT=${id}=3, and upgrade ${dependency} if they fail.`
      : BEHAVIOURS[id as BehaviourId];
  }
  if (definition?.dependency) return `Upgrade ${definition.dependency} ${DEPENDENCY_FIX}`;
  const isElsewhere = definition && (definition.path !== path || definition.line !== line);
  const subject = isElsewhere ? `the function at ${definition.path}:${definition.line}` : 'it';
  return `Rewrite ${subject} as async (ctx, next) => {}.`;
}

/** The text of a line names a place in a way that survives a move. */
function lineReader(): (file: string, line: number) => string {
  const files = new Map<string, string[]>();
  return (file, line) => {
    if (!files.has(file)) files.set(file, decode(readFileSync(file)).text.split(/\r\n?|\n/));
    const text = files.get(file)![line - 1] ?? '';
    return text.trim().replace(/\s+/g, ' ').slice(0, SUBJECT_LENGTH);
  };
}
