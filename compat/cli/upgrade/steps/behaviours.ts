import type { CallExpression } from '@babel/types';
import {
  BEHAVIOUR_IDS,
  BEHAVIOURS,
  resolveBehaviours,
  type BehaviourId,
  type Behaviours,
  type Compat,
} from '../../../behaviours';
import { isVague, type Call } from '../../analysis/flow/call';
import { dependenciesOnBehaviours, LOGGING, type Dependence } from '../../plan/stock/behaviours';
import { isStock } from '../../project/packages';
import { isRecord } from '../../project/stored-file';
import { findInSetup } from '../../project/test-setup';
import { editOptions } from '../../rewrite/script/options';
import type { Draft } from '../draft';
import { emptyOutcome, type Evidence, type Note, type Outcome } from '../step';
import { Scripts } from './scripts';
import { tracedIn } from './traced';

const VARIABLE = /(?<=\bKOEXIST_COMPAT=)[\w,=]+/g;

/** Gives each app Koa 3's behaviours, but for those that it is shown to depend on. */
export function switchBehaviours(draft: Draft, { trace }: Evidence): Outcome {
  const { analysis, scope } = draft;
  const apps = analysis.facts.apps.filter(
    ({ call, koa }) => !isStock(koa) && !isVague(call.site) && scope.includes(call.site.path),
  );
  const outcome = emptyOutcome();
  if (apps.length === 0) return outcome;

  const all = dependenciesOnBehaviours(analysis, tracedIn(draft, trace));
  const needed = all.filter(({ id }) => !LOGGING.has(id));
  const scripts = new Scripts(draft);
  const kept = new Set<BehaviourId>();
  const done = new Set<unknown>();
  for (const { call } of apps) {
    const script = scripts.at(call.site.path);
    const node = script.nodeAt(call.site) as CallExpression | undefined;
    if (done.has(node)) continue;
    done.add(node);
    const now = behavioursOf(call, scope.root);
    if (!now || call.via === 'call' || call.via === 'apply' || !node?.arguments) {
      const text =
        "This app's options cannot be read or edited, so it keeps its behaviours. Give it compat: 3 yourself.";
      outcome.left.push({ text, at: call.site });
      continue;
    }
    const { compat } = call.site.syntax ?? {};
    const isKept = (id: BehaviourId): boolean =>
      now[id] !== 3 &&
      (needed.some((each) => each.id === id) || (isRecord(compat) && id in compat));
    const ids = BEHAVIOUR_IDS.filter(isKept);
    for (const id of ids) kept.add(id);
    if (BEHAVIOUR_IDS.every((id) => now[id] === 3 || isKept(id)) && compat !== undefined) continue;

    const exceptions = ids.map((id) => `${id}: ${now[id]}`).join(', ');
    const code = exceptions ? `{ version: 3, ${exceptions} }` : '3';
    editOptions(script, node, 0, (options) =>
      options.isKnown ? options.set('compat', code) : options.default('compat', code),
    );
  }
  if (scripts.save())
    outcome.differences.push(
      ...all.filter(({ id }) => LOGGING.has(id)).map(switched),
      untested(trace !== undefined),
    );
  outcome.left.push(...needed.filter(({ id }) => kept.has(id)).map(staysOld));
  return outcome;
}

/** Nothing if its `compat` option is computed. */
function behavioursOf({ site }: Call, root: string): Behaviours | undefined {
  const written = site.syntax?.compat;
  const variable = findInSetup(root, VARIABLE)[0]?.text ?? '1';
  const entries = variable.split(',').map((part) => {
    const [value, id = 'version'] = part.split('=').reverse();
    return [id, Number(value)];
  });
  try {
    return resolveBehaviours(
      (written === undefined ? Object.fromEntries(entries) : written) as Compat,
    );
  } catch {
    return undefined;
  }
}

function staysOld({ id, at, by }: Dependence): Note {
  const text = `The behaviour ${id} stays as it was, since ${by} depends on it. ${BEHAVIOURS[id]} Then take ${id} out of the compat option.`;
  return { text, at };
}

function switched({ id, at }: Dependence): Note {
  return { text: `The behaviour ${id} is now Koa 3's. ${BEHAVIOURS[id]}`, at };
}

function untested(isTraced: boolean): Note {
  const evidence = isTraced ? 'the code or the trace of the tests' : 'the code, without a trace,';
  const text = `Each behaviour that ${evidence} shows no need for is now Koa 3's. koexist's docs/compatibility.md lists them.`;
  return { text };
}
