import fs from 'node:fs';
import path from 'node:path';
import { remove } from '../../project/disk';
import { withRecording } from '../../../trace/environment';
import { ancestors } from '../../project/discover';
import { collect, readRecordings } from '../../project/traces/collect';
import { saveTrace } from '../../project/traces/file';
import { counted } from '../../terminal';
import { UserError } from '../../user-error';
import { lineOf, run, type Ended, type Job } from './child';
import { countsIn, type Counts } from './test-counts';

/** How long to wait, in milliseconds. */
export const PATIENCE = {
  /** For the first run to print anything more. */
  silence: 10 * 60_000,
  /** For it to go on after a summary, since another suite may follow. */
  afterSummary: 30_000,
  /** For a later run to end, once its result is plain. */
  afterResult: 2000,
  /** For a later run, beyond a multiple of the time of the first. */
  extra: 60_000,
};
const SLOWDOWN = 4;

export interface SuiteOptions {
  command: Job['command'];
  root: string;
  /** Where a run's recordings go. */
  scratch: string;
  signal?: AbortSignal;
  patience?: typeof PATIENCE;
}

interface Run extends Ended {
  counts?: Counts;
}

/** The app's tests, and what they did before the upgrade. */
export class Suite {
  /** Of the last run that passed. */
  counts: Counts | undefined = undefined;
  /** It is off for tests that fail only under the trace. */
  isTraced = true;
  private first: Run | undefined = undefined;
  private readonly patience: typeof PATIENCE;

  constructor(private readonly options: SuiteOptions) {
    this.patience = options.patience ?? PATIENCE;
  }

  get line(): string {
    return lineOf(this.options.command);
  }

  get countsBefore(): Counts | undefined {
    return this.first?.counts;
  }

  /** Whether the first run had to be ended after its summary. */
  get lingers(): boolean {
    return Boolean(this.first?.wasStuck);
  }

  /** Runs the tests, and says how they failed, if they did. The first to pass sets the standard. */
  async check(log: string, { trace }: { trace: boolean }): Promise<string | undefined> {
    const isFirst = !this.first;
    // The recorder is gone if an install has replaced this copy of koexist.
    if (!trace || !this.isTraced || !fs.existsSync(__filename)) return this.runOnce(log, {});
    if (!(await this.runTraced(log))) return undefined;
    const fault = await this.runOnce(log, {});
    if (isFirst) this.isTraced = false;
    return fault;
  }

  private async runTraced(log: string): Promise<string | undefined> {
    const { root, scratch } = this.options;
    const folder = path.join(scratch, 'recording');
    remove(folder);
    fs.mkdirSync(folder);
    try {
      const { NODE_OPTIONS } = process.env;
      const fault = await this.runOnce(log, withRecording({ NODE_OPTIONS }, folder));
      const recordings = fault ? [] : readRecordings(folder);
      if (recordings.length > 0) saveTrace(root, collect(root, recordings));
      return fault;
    } catch (error) {
      if (error instanceof UserError) return error.message;
      throw error;
    } finally {
      remove(folder);
    }
  }

  private async runOnce(log: string, variables: NodeJS.ProcessEnv): Promise<string | undefined> {
    const { command, root, signal } = this.options;
    const env = { ...withLocalPrograms(process.env, root), ...variables };
    const ended = await run({ command, cwd: root, env, log, signal, isStuck: this.watcher() });
    const result = { ...ended, counts: countsIn(ended.output) };
    const fault = this.faultOf(result);
    if (fault) return `${this.line} ${fault}`;
    this.first ??= result;
    this.counts = result.counts;
    return undefined;
  }

  private faultOf({ fault, wasStuck, counts }: Run): string | undefined {
    const { passed = 0, failed = 0 } = counts ?? {};
    const failing = `${counted(failed, 'test')} failing`;
    if (fault) return failed > 0 ? `${fault}, with ${failing}` : fault;
    // A script may hide the runner's exit code.
    if (failed > (this.first?.counts?.failed ?? (wasStuck ? 0 : Infinity))) return `had ${failing}`;
    if (wasStuck && (!counts || (this.first && !this.lingers))) return 'did not end';
    if (!this.first) return counts && passed === 0 ? 'ran no tests' : undefined;
    const before = this.first.counts?.passed ?? 0;
    if (passed >= before) return undefined;
    return counts
      ? `passed ${counted(passed, 'test')}, and ${before} before`
      : 'ended without its summary';
  }

  private watcher(): Job['isStuck'] {
    const { first, patience } = this;
    let read: { length: number; counts?: Counts } | undefined;
    return ({ output, elapsed, silence }) => {
      if (first && elapsed > SLOWDOWN * first.elapsed + patience.extra) return true;
      if (silence < patience.afterResult) return false;
      if (read?.length !== output.length)
        read = { length: output.length, counts: countsIn(output) };
      const { counts } = read;
      if (!first) return silence > (counts ? patience.afterSummary : patience.silence);
      if (!counts || !first.counts) return false;
      const isComplete = first.wasStuck && counts.passed >= first.counts.passed;
      return isComplete || counts.failed > first.counts.failed;
    };
  }
}

/** As in a script of package.json. Windows spells the variable in its own way. */
function withLocalPrograms(env: NodeJS.ProcessEnv, root: string): NodeJS.ProcessEnv {
  const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const local = ancestors(root).map((folder) => path.join(folder, 'node_modules', '.bin'));
  return { ...env, [name]: [...local.filter(fs.existsSync), env[name]].join(path.delimiter) };
}
