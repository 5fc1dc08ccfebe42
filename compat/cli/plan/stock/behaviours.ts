import { BEHAVIOURS, type BehaviourId } from '../../../behaviours';
import type { TracedPlace } from '../../project/traces/file';
import type { Analysis } from '../survey';

/** These change what is logged, and no answer. */
export const LOGGING: ReadonlySet<BehaviourId> = new Set(['testLogging', 'errorLogFormat']);

/** Code that meets one of these on Koa 3 throws, or goes on with another value or status. */
export const BREAKING: ReadonlySet<BehaviourId> = new Set([
  'origin',
  'ip',
  'cookieOptions',
  'throwArguments',
  'enoentStatus',
  'redirectBack',
  'jsonNull',
  'sentHeaders',
]);

/** These take a file's type from Koa's table, whether or not a test asks for one. */
const SERVE_FILES = ['koa-static', 'koa-send', 'koa-static-cache'];

/** A place whose answer Koa 3 would change. */
export interface Dependence {
  id: BehaviourId;
  at: { path: string; line: number };
  /** "this code", or a package. */
  by: string;
  /** Reading the code shows it, so it was written for the old answer. */
  isInCode: boolean;
}

/** One for each behaviour and file. */
export function dependenciesOnBehaviours(
  { plan, facts }: Analysis,
  traced: TracedPlace[],
): Dependence[] {
  const app = facts.apps[0]?.call.site;
  const served = SERVE_FILES.filter((name) => app && facts.wiring.imported.has(name)).map(
    (dependency) => ({ id: 'mimeTypes', path: app!.path, line: app!.line, dependency }),
  );
  const seen = [
    ...plan.findings.map((finding) => ({ ...finding, dependency: undefined, isInCode: true })),
    ...[...traced, ...served].map((place) => ({ ...place, isInCode: false })),
  ];
  const found = new Map<string, Dependence>();
  for (const { id, path, line, dependency, isInCode } of seen) {
    const key = LOGGING.has(id as BehaviourId) ? id : `${id} ${dependency ?? path}`;
    if (!Object.hasOwn(BEHAVIOURS, id) || found.has(key)) continue;
    const by = dependency ?? 'this code';
    found.set(key, { id: id as BehaviourId, at: { path, line }, by, isInCode });
  }
  return [...found.values()];
}
