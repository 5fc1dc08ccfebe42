import { BEHAVIOURS } from '../../../../behaviours';
import {
  BREAKING,
  dependenciesOnBehaviours,
  type Dependence,
} from '../../../plan/stock/behaviours';
import type { Given } from '../../../plan/stock/given';
import type { TracedPlace } from '../../../project/traces/file';
import type { Draft } from '../../draft';
import { emptyOutcome, type Evidence, type Note, type Outcome } from '../../step';
import { oldPackagesIn } from '../declared';
import { tracedIn } from '../traced';
import { wrapMiddleware } from '../wrap';
import { editApps } from './apps';
import { installationsIn, installStock, settleKoexist, type Installation } from './install';
import { obstaclesIn, spans, unseenRegistrations } from './obstacles';

const FIXES_GO =
  "Stock Koa has none of koexist's own fixes, which its docs/reliability.md lists, and each behaviour is Koa 3's.";
const MISSING_FILE =
  'New middleware keeps a missing file a 404. It does not see a stream that fails once it is the body, so check that such a file is there first.';

/** Puts stock Koa 3 in the place of koexist, unless something would break there. */
export function moveToStock(draft: Draft, { trace }: Evidence): Outcome {
  const installations = installationsIn(draft);
  const isDone = ({ alias, root }: Installation): boolean =>
    alias === 'koexist' &&
    draft.manifest(root).ranges.has('koa') &&
    draft.analysis.facts.apps.every(({ koa }) => koa.name === 'koa');
  if (installations.every(isDone)) return emptyOutcome();

  const traced = tracedIn(draft, trace);
  const behaviours = dependenciesOnBehaviours(draft.analysis, traced);
  const unseen = unseenRegistrations(draft, traced);
  const wasOld = seenWithOldMiddleware(draft, traced);

  const next = draft.copy();
  const missingFiles = behaviours.filter(({ id }) => id === 'enoentStatus');
  const keepsNotFound = editApps(next, traced);
  for (const installation of installations) installStock(installation, next);
  const failures = wrapMiddleware(next, wasOld);

  const open = behaviours.filter(({ id }) => id !== 'enoentStatus' || !keepsNotFound);
  const breaks = ({ id, isInCode }: Dependence): boolean => isInCode || BREAKING.has(id);
  const refusals = [
    ...failures,
    ...unseen,
    ...obstaclesIn(next),
    ...open.filter(breaks).map(noteOf),
  ];
  if (refusals.length > 0) return { ...emptyOutcome(), refusals };

  const left = oldPackagesIn(next).map(({ alias }) => ({
    text: `${alias} is from Koa 1's time, and stays.`,
  }));
  for (const root of new Set(installations.map((each) => each.root))) settleKoexist(root, next);
  draft.adopt(next);
  const differences = [
    ...open.map(noteOf),
    ...missingFiles.map(({ at }) => ({ text: MISSING_FILE, at })),
    { text: FIXES_GO },
  ];
  return { ...emptyOutcome(), differences, left };
}

function noteOf({ id, at, by }: Dependence): Note {
  return {
    text: `What ${by} gets of the behaviour ${id} is not the same on Koa 3. ${BEHAVIOURS[id]}`,
    at,
  };
}

/** The edits move lines, so it goes by the file. */
function seenWithOldMiddleware(draft: Draft, traced: TracedPlace[]): (given: Given) => boolean {
  const places = traced.filter(({ id }) => id === 'legacyMiddleware');
  const files = new Set(
    draft.analysis.facts.wiring.registrations
      .filter(
        ({ call, host }) =>
          !host.converts && places.some((place) => spans(call.site, place, draft)),
      )
      .map(({ call }) => call.site.path),
  );
  return ({ call }) => files.has(call.site.path);
}
