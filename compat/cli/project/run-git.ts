import { spawnSync } from 'node:child_process';
import path from 'node:path';

/** Git could not be started, or it failed. */
export class GitError extends Error {}

/** A git hook sets these for its own repository, which need not be the one that is asked. */
const INHERITED = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR)$/;

/**
 * What git prints. Give it no command that reads a tracked file, such as `status` or `diff`: those
 * run the repository's filters.
 */
export function runGit(cwd: string, args: string[], input?: string): string {
  const env = Object.entries(process.env).filter(([name]) => !INHERITED.test(name));
  // A repository can name any program as its file monitor, and the command runs no user code.
  const options = ['-C', cwd, '-c', 'core.fsmonitor=false', '--no-optional-locks'];
  const { status, stdout, stderr, error } = spawnSync('git', [...options, ...args], {
    // Windows would run a git.exe of the project's, as it looks in this folder first.
    cwd: process.platform === 'win32' ? path.dirname(process.execPath) : cwd,
    input,
    env: { ...Object.fromEntries(env), GIT_NO_LAZY_FETCH: '1' },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout;
  throw new GitError(stderr?.split('\n', 1)[0] || (error ? 'git could not be started' : ''));
}

/** The names that a command lists, with `-z`. */
export function listGit(cwd: string, args: string[]): string[] {
  return runGit(cwd, args).split('\0').filter(Boolean);
}
