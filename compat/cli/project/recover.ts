import fs from 'node:fs';
import { replaceFile } from './disk';
import { closeJournal, hashOf, readJournal, type Journal, type Step } from './journal';
import { reasonOf, UserError } from '../user-error';

/** A write takes seconds. After this long, its id has gone to another process. */
const LONGEST_WRITE_MS = 120_000;

export interface Recovery {
  outcome: 'finished' | 'undone';
  steps: Step[];
  /** The files that were edited since, and so were left as they are. */
  edited: string[];
  /** The files that still hold the rewrite, although the rest was undone. */
  stranded: string[];
}

/** How a file is now. */
interface State extends Step {
  content: 'old' | 'new' | 'edited';
  canFinish: boolean;
  canUndo: boolean;
}

/**
 * Undoes the write that left this journal, or finishes it if only that agrees with the files as
 * they are. It writes over no edit, and can itself be killed. `onFinished` is as `onReplaced`.
 */
export function recover(file: string, onFinished?: (steps: Step[]) => void): Recovery | undefined {
  const journal = readJournal(file);
  if (!journal) return undefined;
  if (isRunning(journal)) {
    throw new UserError(`Process ${journal.pid} is writing files here. Wait for it to end.`);
  }
  const states = journal.steps.map(stateOf);
  const has = (content: State['content']): State[] =>
    states.filter((state) => state.content === content);
  const isComplete = has('old').length === 0 && has('new').length > 0;
  const finishes =
    states.every(({ canFinish }) => canFinish) &&
    (isComplete || !states.every(({ canUndo }) => canUndo));

  try {
    if (finishes) {
      for (const state of has('old')) replaceFile(state.draft, state.file);
      onFinished?.(states.filter(({ content }) => content !== 'edited'));
    } else {
      for (const state of has('new')) if (state.canUndo) replaceFile(state.backup, state.file);
    }
    closeJournal(journal);
  } catch (error) {
    throw new UserError(
      `Cannot recover the interrupted write in ${file}: ${reasonOf(error)}. ` +
        'Mend that, and run this again.',
    );
  }
  return {
    outcome: finishes ? 'finished' : 'undone',
    steps: journal.steps,
    edited: has('edited').map((state) => state.file),
    stranded: finishes ? [] : states.filter(({ canUndo }) => !canUndo).map((state) => state.file),
  };
}

function stateOf(step: Step): State {
  const { file, draft, backup, before, after } = step;
  const hash = hashAt(file);
  if (hash === before) {
    return { ...step, content: 'old', canFinish: hashAt(draft) === after, canUndo: true };
  }
  if (hash === after) {
    return { ...step, content: 'new', canFinish: true, canUndo: hashAt(backup) === before };
  }
  // What is left beside the file shows which of the two texts was edited.
  const hasDraft = fs.existsSync(draft);
  const wasReplaced = !hasDraft && fs.existsSync(backup);
  return { ...step, content: 'edited', canFinish: !hasDraft, canUndo: !wasReplaced };
}

function hashAt(file: string): string | undefined {
  try {
    return hashOf(fs.readFileSync(file));
  } catch {
    return undefined;
  }
}

function isRunning({ path, pid }: Journal): boolean {
  if (pid <= 0 || pid === process.pid) return false;
  if (Date.now() - fs.statSync(path).mtimeMs > LONGEST_WRITE_MS) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
  return !isZombie(pid);
}

/** In a container with no init, a killed process may never be collected. */
function isZombie(pid: number): boolean {
  try {
    return /\) Z [^)]*$/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
