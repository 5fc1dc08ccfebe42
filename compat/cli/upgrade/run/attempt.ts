import { isDeepStrictEqual } from 'node:util';
import type { Assumption } from '../../plan/assumptions';
import { isSource } from '../../project/discover';
import { counted } from '../../terminal';
import type { Proposal } from '../result';
import type { Evidence, Note } from '../step';
import { narrow, type Narrowed } from './narrow';
import type { Blamed } from './state';

/** How often the tests are run to find one step's faulty assumptions, or its faulty files. */
export const MOST_RUNS = 24;
/** To refuse one assumption can bring up another. */
const MOST_ROUNDS = 3;

/** How a proposal failed. Less evidence does not mend an install. */
export interface Fault {
  text: string;
  isInstall?: boolean;
}

/** One step, on the project as it was before that step. */
export interface Bench {
  /** Undoes whatever is on trial, and plans the step. */
  plan(evidence: Evidence): Promise<Proposal>;
  /** Puts it on trial in place of any other, and leaves it there. A probe is not traced. */
  check(proposal: Proposal, options: { isProbe: boolean }): Promise<Fault | undefined>;
  say(text: string): void;
}

export type Attempt =
  { fault: string; blamed?: Blamed[] } | { proposal: Proposal; setbacks: Note[]; blamed: Blamed[] };

/** Finds the most of a step that passes the tests, and leaves that on trial. */
export async function attempt(
  bench: Bench,
  given: Evidence,
  blamed: Blamed[],
  maySpare = true,
): Promise<Attempt> {
  const spared = new Set(
    blamed.filter((each) => each.subject === undefined).map(({ path }) => path),
  );
  const evidence = { ...given, spared };
  const whole = await planWithout(bench, evidence, blamed);
  const first = await bench.check(whole.proposal, { isProbe: false });
  if (!first) return { proposal: whole.proposal, setbacks: [], blamed: [] };
  if (first.isInstall) return { fault: first.text };

  const verdicts = [{ texts: textsOf(whole.proposal), passes: false }];
  async function passes(proposal: Proposal): Promise<boolean> {
    const texts = textsOf(proposal);
    let verdict = verdicts.find((each) => isDeepStrictEqual(each.texts, texts));
    if (!verdict) {
      verdict = { texts, passes: !(await bench.check(proposal, { isProbe: true })) };
      verdicts.push(verdict);
    }
    return verdict.passes;
  }

  bench.say(`${first.text}. Looking for a part of the step that passes`);
  const setbacks: Note[] = [];
  let most = whole;
  let best = evidence.unsafe ? await bench.plan({ trace: evidence.trace, spared }) : whole.proposal;
  if (!(await passes(best))) {
    if (evidence.trace) best = await bench.plan({ spared });
    if (!(await passes(best))) {
      const faulty = maySpare && (await faultyFiles(bench, best, spared, passes));
      return faulty ? attemptWithout(faulty, bench, given, blamed, first) : { fault: first.text };
    }
    setbacks.push({ text: `The trace was left out. With that evidence, ${first.text}.` });
    if (evidence.unsafe) most = await planWithout(bench, { unsafe: true, spared }, blamed);
    if (evidence.unsafe && (await passes(most.proposal))) best = most.proposal;
  }

  const assumed = best === most.proposal ? [] : most.proposal.outcome.assumptions;
  const keys = [...new Set(assumed.map(({ key }) => key))];
  async function passesWith(kept: string[]): Promise<boolean> {
    bench.say(`Trying ${kept.length} of ${counted(keys.length, 'assumption')}`);
    const refused = new Set([...(most.evidence.refused ?? []), ...keys]);
    for (const key of kept) refused.delete(key);
    const proposal = await bench.plan({ ...most.evidence, refused });
    if (!(await passes(proposal))) return false;
    best = proposal;
    return true;
  }
  const found = keys.length > 0 ? await narrow(keys, passesWith, MOST_RUNS) : undefined;

  const last = await bench.check(best, { isProbe: false });
  if (last) return { fault: last.text };
  const named = (some: string[] = []): Assumption[] =>
    some.map((key) => assumed.find((each) => each.key === key)!);
  const [guilty, undecided] = [named(found?.blamed), named(found?.undecided)];
  for (const { path, line, subject } of guilty) {
    setbacks.push({
      text: `The tests fail if anything is assumed of \`${subject}\`.`,
      at: { path, line },
    });
  }
  if (undecided.length > 0) {
    setbacks.push({
      text: `${counted(undecided.length, 'more assumption')} had to go, since ${MOST_RUNS} runs did not show which of them fail.`,
    });
  }
  return { proposal: best, setbacks, blamed: [...guilty, ...undecided].map(lasting) };
}

/** The files whose rewrite fails on the code's own evidence. Nothing if the step fails without them. */
async function faultyFiles(
  bench: Bench,
  failed: Proposal,
  spared: ReadonlySet<string>,
  passes: (proposal: Proposal) => Promise<boolean>,
): Promise<Narrowed<string> | undefined> {
  const changed = failed.changes.map(({ path }) => path).filter(isSource);
  const planWith = (kept: string[]): Promise<Proposal> =>
    bench.plan({ spared: new Set([...spared, ...changed.filter((file) => !kept.includes(file))]) });
  const least = await planWith([]);
  if (!(await passes(least))) return undefined;

  const [most, rest] = [textsOf(failed), textsOf(least)];
  const files = changed.filter((file) => most.get(file) !== rest.get(file));
  const others = changed.filter((file) => !files.includes(file));
  async function passesWith(kept: string[]): Promise<boolean> {
    bench.say(`Trying the rewrite of ${kept.length} of ${counted(files.length, 'file')}`);
    return passes(await planWith([...others, ...kept]));
  }
  return files.length > 0 ? narrow(files, passesWith, MOST_RUNS) : undefined;
}

/** Starts again with all the evidence, for the other files. */
async function attemptWithout(
  { blamed: guilty, undecided }: Narrowed<string>,
  bench: Bench,
  evidence: Evidence,
  earlier: Blamed[],
  fault: Fault,
): Promise<Attempt> {
  const files = [...guilty, ...undecided].map((path) => ({ path }));
  const tried = await attempt(bench, evidence, [...earlier, ...files], false);
  const blamed = [...files, ...(tried.blamed ?? [])];
  if ('fault' in tried) return { ...tried, blamed };
  if (tried.proposal.changes.length === 0) return { fault: fault.text, blamed };

  const setbacks: Note[] = guilty.map((path) => ({
    text: 'The tests fail if this file is rewritten, so it keeps its generators.',
    at: { path, line: 1 },
  }));
  if (undecided.length > 0) {
    setbacks.push({
      text: `${counted(undecided.length, 'more file')} had to wait, since ${MOST_RUNS} runs did not show which of them fail.`,
    });
  }
  return { ...tried, setbacks: [...setbacks, ...tried.setbacks], blamed };
}

/** Plans without what failed in an earlier step. Its keys are offsets, which have moved since. */
async function planWithout(
  bench: Bench,
  given: Evidence,
  blamed: Blamed[],
): Promise<{ proposal: Proposal; evidence: Evidence }> {
  const isBlamed = (assumption: Assumption): boolean =>
    blamed.some((each) => isDeepStrictEqual(each, lasting(assumption)));
  let evidence = given;
  for (let round = 0; ; round++) {
    const proposal = await bench.plan(evidence);
    const keys = proposal.outcome.assumptions.filter(isBlamed).map(({ key }) => key);
    if (keys.length === 0 || round === MOST_ROUNDS) return { proposal, evidence };
    evidence = { ...evidence, refused: new Set([...(evidence.refused ?? []), ...keys]) };
  }
}

/** Leaves out what a rewrite does to the text: `this` becomes `ctx`, and `toPromise` may wrap it. */
function lasting({ path, subject }: Assumption): Blamed {
  const words = subject.replace(/\b(await|yield|toPromise(\.call)?|this|ctx)\b|\W/g, '');
  return { path, subject: words.slice(0, 24) };
}

function textsOf({ changes }: Proposal): Map<string, string> {
  return new Map(changes.map(({ path, after }) => [path, after]));
}
