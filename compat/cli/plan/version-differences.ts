import { BEHAVIOURS, resolveBehaviours, type Behaviours, type Compat } from '../../behaviours';
import type { BehaviourUse, Facts } from '../analysis/facts';
import { Opaque, NOTHING, STATUS, type Value } from '../analysis/flow/value';
import { CONTEXT, REQUEST, RESPONSE } from '../analysis/models/context';
import { remember } from '../collections';
import type { Package, Packages } from '../project/packages';
import type { Verdicts } from './decide';
import type { Change } from './edits';
import type { Plan } from './plan';

/** Where each behaviour's member is, besides on the context. */
const RECEIVERS: Partial<Record<string, Value[]>> = {
  origin: [CONTEXT, REQUEST],
  throwArguments: [CONTEXT],
  missingHeader: [RESPONSE],
};
/** Code that only makes sense on an older Koa, and so is a mistake on Koa 3. */
const BROKEN_ON_3 = new Set(['throwArguments', 'redirectBack']);

export function planBehaviours(
  facts: Facts,
  packages: Packages,
  verdicts: Verdicts,
  plan: Plan,
): void {
  const ofApps = hostsOf(facts);
  const ofFiles = new Map<string, Host[]>();
  const hostsAt = (path: string): Host[] =>
    remember(ofFiles, path, () => [hostOf(packages.find('koa', path))]);
  for (const use of facts.behaviours) {
    const { id, place, subject, receiver, hint, status } = use;
    if (status && !status.isNamedSo && !status.cell.has(STATUS)) continue;
    const expected = RECEIVERS[id] ?? [CONTEXT, RESPONSE];
    const others = receiver.values.filter(
      (value) => !expected.includes(value) && value !== NOTHING,
    );
    const isSeen = receiver.values.some((value) => expected.includes(value));
    const isHinted =
      hint === true || (hint && verdicts.isCoroutine(hint) && hint.body!.treatsThisAsContext);
    if (!isSeen && !(isHinted && others.every(isUnknown))) continue;

    const hosts = ofApps.length > 0 ? ofApps : hostsAt(place.path);
    if (hosts.every(({ mode }) => mode?.[id] === 3) && !BROKEN_ON_3.has(id)) continue;
    const reason =
      !isSeen || !others.every(isUnknown)
        ? 'This may be something other than a Koa context'
        : doubtAbout(use, hosts);
    plan.report(id, place, subject, BEHAVIOURS[id], reason ? { reason } : changeFor(use));
  }
}

/** Whether the `compat` option of every app takes Koa 3's answer for this behaviour. */
export function isSwitched({ apps }: Facts, id: string): boolean {
  return (
    apps.length > 0 &&
    apps.every(({ call, koa }) => {
      const compat = call.site.syntax?.compat;
      if (compat === undefined || koa.name === 'koa') return false;
      return hostOf(koa, compat).mode?.[id as keyof Behaviours] === 3;
    })
  );
}

/** Why the modern form might not do the same on a context. */
function doubtAbout({ id, hasExactForm, status }: BehaviourUse, hosts: Host[]): string | undefined {
  if (!hosts.every(({ mode }) => mode?.[id] === 1 || mode?.[id] === 2)) {
    return 'The app may already behave as Koa 3 here';
  }
  if (id === 'redirectBack' && hosts.some(({ lacksBack }) => lacksBack)) {
    return 'Stock Koa 2 has no back(). Install koexist under the name koa, and run migrate again.';
  }
  if (status && !status.cell.isAll((value) => value === STATUS)) {
    return 'Its status may not be a number, and then the order matters';
  }
  return hasExactForm ? undefined : 'Koa 3 has no form that is sure to do the same';
}

function isUnknown(value: Value): boolean {
  return value instanceof Opaque;
}

function changeFor({ id }: BehaviourUse): Change {
  if (id === 'mimeTypes') return { kind: 'string', value: 'application/javascript' };
  return { kind: 'behaviour', id };
}

/** The Koa that an app runs on. */
interface Host {
  /** Nothing if its `compat` option cannot be read. */
  mode?: Behaviours;
  lacksBack?: boolean;
}

function hostsOf({ apps }: Facts): Host[] {
  const hosts = apps.map(({ call, koa }) => hostOf(koa, call.site.syntax?.compat));
  return [...new Map(hosts.map((host) => [JSON.stringify(host), host])).values()];
}

function hostOf({ name, major }: Package, compat?: unknown): Host {
  const stock = name === 'koa' && major ? Math.min(major, 3) : undefined;
  try {
    return { mode: resolveBehaviours((stock ?? compat) as Compat), lacksBack: stock === 2 };
  } catch {
    return {};
  }
}
