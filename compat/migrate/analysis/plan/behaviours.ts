import { BEHAVIOURS, resolveBehaviours, type Behaviours, type Compat } from '../../../behaviours';
import type { BehaviourUse, Facts } from '../facts';
import { Opaque, NOTHING, type Value } from '../flow/value';
import { CONTEXT, REQUEST, RESPONSE } from '../libraries/context';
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

export function planBehaviours(facts: Facts, verdicts: Verdicts, plan: Plan): void {
  const modes = modesOf(facts);
  for (const use of facts.behaviours) {
    const { id, place, subject, receiver, hint, hasExactForm } = use;
    const expected = RECEIVERS[id] ?? [CONTEXT, RESPONSE];
    const others = receiver.values.filter(
      (value) => !expected.includes(value) && value !== NOTHING,
    );
    const isSeen = receiver.values.some((value) => expected.includes(value));
    const isHinted =
      hint === true || (hint && verdicts.isCoroutine(hint) && hint.body!.treatsThisAsContext);
    if (!isSeen && !(isHinted && others.every(isUnknown))) continue;

    const versions = modes.map((mode) => mode?.[id]);
    if (versions.every((version) => version === 3) && !BROKEN_ON_3.has(id)) continue;
    const reason =
      !isSeen || !others.every(isUnknown)
        ? 'This may be something other than a Koa context'
        : !versions.every((version) => version === 1 || version === 2)
          ? 'The app may already behave as Koa 3 here'
          : !hasExactForm && 'Koa 3 has no form that is sure to do the same';
    plan.report(id, place, subject, BEHAVIOURS[id], reason ? { reason } : changeFor(use));
  }
}

function isUnknown(value: Value): boolean {
  return value instanceof Opaque;
}

function changeFor({ id }: BehaviourUse): Change {
  if (id === 'mimeTypes') return { kind: 'string', value: 'application/javascript' };
  return { kind: 'behaviour', id };
}

/** How each app behaves, or nothing for one whose `compat` option cannot be read. */
function modesOf({ apps }: Facts): (Behaviours | undefined)[] {
  const choices = apps.map(({ call, koa }) =>
    koa.name === 'koa' && koa.major ? Math.min(koa.major, 3) : call.site.syntax?.compat,
  );
  return [...new Set(apps.length > 0 ? choices : [undefined])].map((compat) => {
    try {
      return resolveBehaviours(compat as Compat);
    } catch {
      return undefined;
    }
  });
}
