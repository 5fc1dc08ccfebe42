import { spawnSync } from 'node:child_process';
import path from 'node:path';

export type IsIgnored = (file: string, isFolder: boolean) => boolean;

/** What git ignores under `folder`. Gives nothing outside a repository, or without git. */
export function askGit(folder: string): IsIgnored | undefined {
  const { status, stdout } = spawnSync(
    'git',
    // A repository can name any program as its file monitor, and the command runs no user code.
    '-c core.fsmonitor=false ls-files -z --others --ignored --exclude-standard --directory'.split(
      ' ',
    ),
    { cwd: folder, encoding: 'utf8', maxBuffer: Infinity },
  );
  if (status !== 0) return undefined;
  const names = stdout.split('\0').filter(Boolean);
  const ignored = new Set(names.map((name) => path.resolve(folder, name)));
  return (file) => ignored.has(file);
}
