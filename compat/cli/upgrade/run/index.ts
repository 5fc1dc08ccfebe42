import fs from 'node:fs';
import path from 'node:path';
import { entryFor, KNOWN } from '../../packages';
import { installedFields } from '../../project/dependencies';
import { recoverAround } from '../../project/save';
import { isRecord, writeStored } from '../../project/stored-file';
import { tracePath } from '../../project/traces/file';
import { readTrace } from '../../project/traces/read';
import { summarise, type Summary } from '../../report/upgrade';
import { printable, relativePath } from '../../terminal';
import { UserError } from '../../user-error';
import { Draft } from '../draft';
import { adviceOnKoa1, isOnStock } from '../koa';
import { remainingIn } from '../remaining';
import { select, type Choice } from '../select';
import { installerFor, isSupported } from './installer';
import { Ledger } from './ledger';
import { Runner } from './runner';
import { statePath, upgradeFolder } from './state';
import { Suite } from './suite';

export interface Settings extends Choice {
  unsafe: boolean;
  commit: boolean;
  /** A line for the shell, or whether to run the project's test script. */
  test: string | boolean;
}

/** Makes the upgrade, or goes on with one that was cut short. */
export async function carryOut(
  root: string,
  settings: Settings,
  signal: AbortSignal,
): Promise<Summary> {
  // An install may replace the very files that this runs from.
  for (const name of KNOWN) entryFor(name);
  const suite = suiteFor(root, settings, signal);
  const keepsTrace = hasOwnTrace(root);
  const ledger = await Ledger.open(root);
  const runner = new Runner(ledger, { ...settings, suite, signal, say });
  try {
    if (keepsTrace)
      fs.copyFileSync(tracePath(root), path.join(upgradeFolder(root), 'trace-before.json'));
    recoverAround([path.join(root, 'package.json'), ...ledger.scope().files], root).forEach(say);
    await runner.undo();
    prepare(ledger, runner, settings);
    const finished = ledger.state.results.flatMap(({ id, packages }) => [
      id,
      ...packages.map(({ name }) => name),
    ]);
    const { steps, required } = select(new Draft(ledger.scope()), settings, finished);
    try {
      if (steps.length > 0) await runner.testFirst();
      for (const [index, step] of steps.entries()) await runner.take(step, index, steps.length);
    } catch (error) {
      if (signal.aborted || !(error instanceof UserError)) await runner.undo();
      throw error;
    }
    return finish(ledger, required, suite);
  } finally {
    ledger.update({ pid: undefined });
  }
}

function prepare(ledger: Ledger, runner: Runner, { commit }: Settings): void {
  const scope = ledger.scope();
  const advice = adviceOnKoa1(scope);
  if (advice) throw new UserError(advice);
  const installer = installerFor(scope.root);
  if (!isSupported(installer)) {
    throw new UserError(
      `upgrade installs with npm, pnpm or Yarn, and this project uses ${installer.manager}.`,
    );
  }
  if (commit) ledger.repository.checkIdentity();
  ledger.resume();
  runner.commitIfDue();
  const { written, results } = ledger.state;
  if (commit && written.length > 0) {
    throw new UserError(
      `An earlier upgrade left these files uncommitted:\n${ledger.list(written.map((file) => file.path))}` +
        'Commit them, or leave out --commit.',
    );
  }
  if (results.length > 0) say(`Going on after "${results.at(-1)!.title}"`);
}

/** Whether the user has recorded a trace since the last upgrade. That may have taken days. */
function hasOwnTrace(root: string): boolean {
  const timeOf = (file: string): number =>
    fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return readTrace(root) !== undefined && timeOf(tracePath(root)) > timeOf(statePath(root));
}

function finish(ledger: Ledger, required: Set<string>, suite?: Suite): Summary {
  const { root, state } = ledger;
  const summary: Summary = {
    root,
    isPlan: false,
    results: state.results,
    required,
    left: remainingIn(new Draft(ledger.scope())),
    leftovers: state.leftovers.map((file) => file.path),
    tests: suite && {
      line: suite.line,
      before: suite.countsBefore?.passed,
      after: suite.counts?.passed,
    },
  };
  // A run that finds nothing to do leaves the summary of the one that did.
  if (state.results.some(({ status }) => status === 'done' || status === 'failed')) {
    const file = path.join(upgradeFolder(root), 'summary.md');
    writeStored(file, `${summarise(summary)}\n`);
    say(`The summary is saved in ${relativePath(process.cwd(), file)}\n`);
  }
  const hasMovedKoa = state.results.some(({ packages }) =>
    packages.some(({ name }) => name === 'koa'),
  );
  // It is stale, and stock Koa cannot record another.
  if (hasMovedKoa && isOnStock(root)) fs.rmSync(tracePath(root), { force: true });
  ledger.update({ isFinished: true });
  return summary;
}

function suiteFor(root: string, { test }: Settings, signal: AbortSignal): Suite | undefined {
  if (test === false) return undefined;
  const scripts = installedFields(root)?.scripts;
  const script = isRecord(scripts) ? scripts.test : undefined;
  if (test === true && (typeof script !== 'string' || /^\s*$|no test specified/.test(script))) {
    throw new UserError(
      'package.json has no test script to check each step with. Name a command with --test, or go without with --no-test.',
    );
  }
  const command = test === true ? [installerFor(root).manager, 'test'] : test;
  return new Suite({ command, root, scratch: upgradeFolder(root), signal });
}

/** On standard error, which leaves the summary alone on standard output. */
function say(text: string): void {
  console.error(text.split('\n').map(printable).join('\n'));
}
