import path from 'node:path';
import { functionOf } from '../../../analysis/flow/functions';
import { usesOf } from '../../../analysis/flow/uses';
import { Opaque, type Value } from '../../../analysis/flow/value';
import { Exported } from '../../../analysis/models/exported';
import { flatValues, type Caller } from '../../../analysis/wiring';
import { declaredDependencies } from '../../../project/dependencies';
import { addsGenerators } from '../../../packages/reading';
import { refusedByRouters } from '../../../plan/stock/routers';
import { oldSettings } from '../../../plan/stock/settings';
import { unrunTests } from '../../../plan/stock/unrun-tests';
import type { TracedPlace } from '../../../project/traces/file';
import type { Draft } from '../../draft';
import type { Note } from '../../step';
import { isStray } from '../wrap/styles';

/** What no wrapper mends. */
const IN_CODE = new Set(['callWithoutNew', 'contextThis', 'koexistImport']);

/** What would break in a draft that is on stock Koa, with its middleware wrapped. */
export function obstaclesIn(draft: Draft): Note[] {
  const { facts, plan, packages, problems } = draft.analysis;
  const findings = [
    ...plan.findings.filter(({ id }) => IN_CODE.has(id)),
    ...refusedByRouters(facts.wiring, packages),
    ...unrunTests(facts, packages, plan.findings),
    ...oldSettings(facts),
  ];
  return [
    ...problems
      .filter(({ path: file }) => /\bkoa\b|\byield\b/.test(draft.read(file) ?? 'koa'))
      .map((at) => ({
        text: `This file may have Koa 1 code, and cannot be read. ${at.message}`,
        at,
      })),
    ...findings.map((at) => ({ text: `${at.subject}: ${at.fix}`, at })),
    ...strayGenerators(draft),
    ...selfRegistering(draft),
  ].filter(({ at }) => draft.scope.includes(at!.path));
}

/** Koa 1 middleware that a trace saw registered where reading the code shows no such call. */
export function unseenRegistrations(draft: Draft, traced: TracedPlace[]): Note[] {
  const { registrations } = draft.analysis.facts.wiring;
  const adapted = registrations
    .filter(({ host }) => host.converts)
    .flatMap(({ call }) => call.argsFrom(0).flatMap(flatValues));
  // What `compose` first meets during a request is traced to where it is written.
  const isAdapted = ({ path, line, dependency, definition }: TracedPlace): boolean =>
    definition?.line === line &&
    adapted.some((value) => {
      if (value instanceof Exported) return value.from.alias === dependency;
      const place = functionOf(value)?.place;
      return place?.path === path && place.line === line;
    });
  return traced
    .filter((place) => place.id === 'legacyMiddleware' && !isAdapted(place))
    .filter((place) => !registrations.some(({ call }) => spans(call.site, place, draft)))
    .map(({ path, line, dependency }) => ({
      text: dependency
        ? `${dependency} registers Koa 1 middleware, which stock Koa 3 would not run. Upgrade or replace it.`
        : "The tests register Koa 1 middleware here, which stock Koa 3 would not run. Wrap it in convert() from koexist's compat.",
      at: { path, line },
    }));
}

/** Whether a line is part of a call. */
export function spans(
  call: { path: string; line: number; end: number },
  { path: file, line }: TracedPlace,
  draft: Draft,
): boolean {
  if (call.path !== file || line < call.line) return false;
  return (
    line <=
    draft
      .read(file)!
      .slice(0, call.end)
      .split(/\r\n?|\n/).length
  );
}

/** Unless some adapter gets values of no known origin, nothing shows that these would run. */
function strayGenerators({ analysis: { facts } }: Draft): Note[] {
  const { registrations } = facts.wiring;
  const catchesAll =
    facts.routers.some(({ isMixed }) => isMixed) ||
    registrations.some(({ host, call }) => host.converts && call.arg(0).values.some(isUnknown));
  if (catchesAll) return [];
  const text =
    "Nothing shows where this generator is registered, and stock Koa 3 would not run it. Make it async (ctx, next), or wrap it in convert() from koexist's compat.";
  return facts.functions
    .filter((fn) => isStray(fn, 'generator') && fn.uses.length > 0)
    .filter(
      (fn) =>
        !usesOf(fn, 'handler').some(({ registration }) => (registration.host as Caller).converts),
    )
    .filter((fn) => !fn.uses.some(({ kind }) => kind === 'call' || kind === 'yield'))
    .map(({ place }) => ({ text, at: place }));
}

/** Packages that are handed the app, and give it generators themselves. */
function selfRegistering({ analysis, scope }: Draft): Note[] {
  const { wiring } = analysis.facts;
  const handed = [...wiring.givenApp].filter((value) => value instanceof Exported);
  const names = new Set(handed.filter(addsGenerators).map(({ from }) => from.alias));
  // koa-router before 5 does, for `router(app)`.
  for (const { call, from } of wiring.constructions) {
    if (call.arg(0).values.some((value) => wiring.apps.has(value))) names.add(from.alias);
  }
  return [...names].map((name) => {
    const root =
      scope.packages.find((folder) => declaredDependencies(folder).has(name)) ?? scope.root;
    const line = declaredDependencies(root).get(name)?.line ?? 1;
    const text = `${name} gives the app a generator itself, which stock Koa 3 would not run. Upgrade or replace it.`;
    return { text, at: { path: path.join(root, 'package.json'), line } };
  });
}

function isUnknown(value: Value): boolean {
  return value instanceof Opaque && !(value instanceof Exported);
}
