import fs from 'node:fs';
import path from 'node:path';
import { koexistSource } from '../../project/koexist-source';
import { GitError } from '../../project/run-git';
import { readTrace } from '../../project/traces/read';
import { commitMessage } from '../../report/upgrade';
import { counted, relativePath } from '../../terminal';
import { reasonOf, UserError } from '../../user-error';
import { Draft } from '../draft';
import { isOnStock } from '../koa';
import { forwardsThrough, withPlaces } from '../places';
import {
  failureOf,
  packageChanges,
  propose,
  resultOf,
  type Proposal,
  type Result,
} from '../result';
import type { Step } from '../step';
import { attempt, type Attempt, type Bench, type Fault } from './attempt';
import type { Ledger } from './ledger';
import { upgradeFolder } from './state';
import type { Suite } from './suite';
import { Trial } from './trial';

export interface RunnerOptions {
  /** Nothing under `--no-test`. */
  suite?: Suite;
  unsafe: boolean;
  commit: boolean;
  signal: AbortSignal;
  say(text: string): void;
}

/** A step could not be planned. */
class PlanError extends Error {}

/** Takes steps one at a time, and keeps those after which the tests pass. */
export class Runner {
  private readonly trial: Trial;
  private log: string;

  constructor(
    private readonly ledger: Ledger,
    private readonly options: RunnerOptions,
  ) {
    this.trial = new Trial(ledger, (text) => this.note(text));
    this.log = this.logFor('undo');
  }

  /** Undoes the step that is on trial, if there is one. */
  async undo(): Promise<void> {
    const { pending } = this.ledger.state;
    if (pending) this.options.say(`Undoing the unfinished step "${pending.title}"`);
    await this.trial.undo(this.log);
  }

  async testFirst(): Promise<void> {
    const { suite, say } = this.options;
    if (!suite) return;
    say(`Running ${suite.line}, before any change`);
    this.log = this.logFor('before');
    const fault = await this.test(true);
    if (fault) {
      throw new UserError(
        `The tests fail already: ${fault}. The output is in ${relativePath(process.cwd(), this.log)}.\n` +
          'Mend them, name a command that passes with --test, or go without with --no-test.',
      );
    }
    this.note(this.passed());
    if (!suite.isTraced) this.note('The tests fail under the trace, so they run without it');
    if (suite.lingers)
      this.note('The tests do not exit after their summary, so each run is ended there');
  }

  async take(step: Step, index: number, total: number): Promise<void> {
    const { ledger, options } = this;
    options.say(`[${index + 1}/${total}] ${step.title}`);
    this.log = this.logFor(`${ledger.state.results.length + 1}-${step.id}`);
    const tried = await this.attempt(step);
    const log = fs.existsSync(this.log) ? relativePath(ledger.root, this.log) : undefined;
    if ('fault' in tried) {
      await this.trial.undo(this.log);
      this.note(`Failed, and undone: ${tried.fault}. See ${relativePath(process.cwd(), this.log)}`);
      const result = { ...failureOf(step, `${tried.fault}.`), log };
      const blamed = [...ledger.state.blamed, ...(tried.blamed ?? [])];
      return ledger.update({ results: [...ledger.state.results, result], blamed });
    }

    const result: Result = { ...resultOf(step, tried.proposal), setbacks: tried.setbacks, log };
    const toNow = forwardsThrough(tried.proposal.changes);
    const isDone = result.status === 'done';
    ledger.update({
      pending: undefined,
      written: ledger.writtenWith(isDone ? this.trial.files : []),
      results: [...ledger.state.results, result].map((each) => withPlaces(each, toNow)),
      blamed: [...ledger.state.blamed, ...tried.blamed],
      isCommitDue: isDone && options.commit,
    });
    if (isDone) this.note(`Changed ${counted(result.files.length, 'file')}. ${this.passed()}`);
    else if (result.refusals[0]) this.note(`Refused: ${result.refusals[0].text}`);
    else this.note(result.setbacks.length > 0 ? 'No part of it passes' : 'Nothing to do');
    this.commitIfDue();
  }

  commitIfDue(): void {
    const { ledger } = this;
    const { isCommitDue, results, written } = ledger.state;
    const result = results.at(-1);
    if (!isCommitDue) return;
    if (!this.options.commit || !result) return ledger.update({ isCommitDue: false });
    try {
      const files = written.map((file) => file.path);
      // A run that was killed may have made the commit, and not noted it.
      result.commit =
        files.length > 0
          ? ledger.repository.commit(files, commitMessage(result, ledger.root))
          : ledger.repository.head;
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      throw new UserError(
        `The step "${result.title}" passed, but git did not commit it${error.message && ` (${error.message})`}. ` +
          'Mend that or commit it yourself, and run this again to go on.',
      );
    }
    ledger.update({ isCommitDue: false, written: [] });
  }

  private async attempt(step: Step): Promise<Attempt> {
    const { ledger, trial, options } = this;
    const bench: Bench = {
      say: (text) => this.note(text),
      check: (proposal, { isProbe }) => this.check(step, proposal, isProbe),
      plan: async (evidence) => {
        await trial.undo(this.log);
        const draft = new Draft(ledger.scope());
        try {
          return propose(step, draft, evidence);
        } catch (error) {
          fs.appendFileSync(this.log, `${error instanceof Error ? error.stack : error}\n`);
          throw new PlanError(`it could not be planned: ${reasonOf(error).replace(/\.$/, '')}`);
        }
      },
    };
    const evidence = { trace: readTrace(ledger.root), unsafe: options.unsafe };
    try {
      return await attempt(bench, evidence, ledger.state.blamed);
    } catch (error) {
      if (error instanceof PlanError) return { fault: error.message };
      throw error;
    }
  }

  private async check(
    { title }: Step,
    { changes }: Proposal,
    isProbe: boolean,
  ): Promise<Fault | undefined> {
    const { signal } = this.options;
    await this.trial.undo(this.log);
    // Planning holds up the event loop, and with it any signal.
    await new Promise((resolve) => setTimeout(resolve));
    await new Promise((resolve) => setImmediate(resolve));
    signal.throwIfAborted();
    if (changes.length === 0) return undefined;
    const source = koexistSource(this.ledger.root);
    const isLast = packageChanges(changes).some(
      ({ name, from }) => name === 'koa' && from === source,
    );
    if (source && isLast && !isProbe) {
      this.note(
        `This replaces the command. After a kill, go on with: npx --package ${source} koexist upgrade`,
      );
    }
    const broken = await this.trial.begin(title, changes, this.log, signal);
    if (broken) return { text: broken, isInstall: true };
    if (this.options.suite && !isProbe) this.note(`Running ${this.options.suite.line}`);
    const text = await this.test(!isProbe);
    return text ? { text } : undefined;
  }

  private async test(wantsTrace: boolean): Promise<string | undefined> {
    const { ledger, log } = this;
    const { suite } = this.options;
    // Stock Koa records nothing.
    const trace = wantsTrace && !isOnStock(ledger.root);
    return suite && ledger.testing(() => suite.check(log, { trace }));
  }

  private passed(): string {
    const { suite } = this.options;
    if (!suite) return 'Not checked';
    return suite.counts ? `${counted(suite.counts.passed, 'test')} passed` : 'The tests passed';
  }

  private logFor(name: string): string {
    const file = path.join(
      upgradeFolder(this.ledger.root),
      `${name.replace(/[^\w.-]+/g, '-')}.log`,
    );
    fs.rmSync(file, { force: true });
    return file;
  }

  private note(text: string): void {
    this.options.say(`  ${text}`);
  }
}
