import fs from 'node:fs';
import path from 'node:path';
import { detectSync } from 'package-manager-detector';
import { installedFields } from '../../project/dependencies';
import { ancestors, isWithin } from '../../project/discover';
import { workspaceRoot } from '../../project/workspace';
import { relativePath } from '../../terminal';
import { lineOf, run } from './child';

const LOCK_FILES: Record<string, string[] | undefined> = {
  npm: ['npm-shrinkwrap.json', 'package-lock.json'],
  pnpm: ['pnpm-lock.yaml'],
  yarn: ['yarn.lock'],
};
const EVERY_LOCK_FILE = [
  ...Object.values(LOCK_FILES).flat(),
  'bun.lock',
  'bun.lockb',
  'deno.lock',
] as string[];
/** What each leaves in node_modules, for a project with no lock file. */
const MARKS = { pnpm: '.modules.yaml', yarn: '.yarn-integrity' };
const LONGEST_SILENCE_MS = 20 * 60_000;

/** How the dependencies of one package.json are installed. */
export interface Installer {
  manager: string;
  cwd: string;
  /** The folder of the package.json, and those above it in its workspace. */
  folders: string[];
  lockFile?: string;
}

export function installerFor(folder: string): Installer {
  const top = workspaceRoot(folder);
  const folders = ancestors(folder).filter((each) => isWithin(top, each));
  const manager = managerOf(folders);
  const lockFile = filesIn(folders, LOCK_FILES[manager] ?? []).find(fs.existsSync);
  // Each manager finds the workspace from a member, but npm then installs only that member.
  const above = lockFile && path.dirname(lockFile);
  const isMember = above && textOf(lockFile).includes(`"${relativePath(above, folder)}": {`);
  return { manager, cwd: isMember ? above : folder, folders, lockFile };
}

export function isSupported({ manager }: Installer): boolean {
  return Object.hasOwn(LOCK_FILES, manager);
}

/** The lock files that an install may change or make. npm keeps a yarn.lock up to date, too. */
export function lockFilesOf({ folders }: Installer): string[] {
  return filesIn(folders, Object.values(LOCK_FILES).flat() as string[]);
}

/** Whether a package manager keeps this file up to date, besides the lock file. */
export function isInstallersOwn(file: string): boolean {
  return /[\\/](\.pnp\.[\w.]+$|\.yarn[\\/](cache[\\/]|install-state\.gz$))/.test(file);
}

/** Makes node_modules and the lock file agree with package.json, or else says why it could not. */
export async function install(
  installer: Installer,
  options: { log: string; signal?: AbortSignal },
): Promise<string | undefined> {
  const command = [installer.manager, 'install', ...flagsOf(installer)];
  const env = { ...process.env };
  // It would take away the tools that the tests need.
  if (env.NODE_ENV === 'production') delete env.NODE_ENV;
  const { fault, wasStuck, output } = await run({
    ...options,
    command,
    cwd: installer.cwd,
    env,
    isStuck: ({ silence }) => silence > LONGEST_SILENCE_MS,
  });
  if (!fault && !wasStuck) return undefined;
  const hint = output.includes('ERESOLVE') ? ', over a conflict of peer dependencies' : '';
  return `${lineOf(command.slice(0, 2))} ${fault ?? 'did not end'}${hint}`;
}

/** In CI, pnpm and Yarn 2 refuse to change a lock file. A project that has none is given none. */
function flagsOf({ manager, lockFile, folders }: Installer): string[] {
  if (manager === 'npm') {
    return ['--include=dev', '--no-audit', '--no-fund', ...(lockFile ? [] : ['--no-package-lock'])];
  }
  const unlocked = lockFile ? [] : ['--no-lockfile'];
  if (manager === 'pnpm') {
    return ['--no-frozen-lockfile', '--config.confirmModulesPurge=false', ...unlocked];
  }
  const isBerry =
    /^__metadata:/m.test(lockFile ? textOf(lockFile) : '') ||
    folders.some((folder) =>
      /^yarn@(?![01]\.)/.test(String(installedFields(folder)?.packageManager)),
    );
  // Yarn 1 takes what it has noted in node_modules on trust, even after a broken install.
  return isBerry
    ? ['--no-immutable']
    : ['--non-interactive', '--production=false', '--check-files', ...unlocked];
}

function managerOf(folders: string[]): string {
  // The detector alone would go on to a stray lock file in the home folder.
  const cwd = folders.find(
    (folder) =>
      installedFields(folder)?.packageManager ||
      filesIn([folder], EVERY_LOCK_FILE).some(fs.existsSync),
  );
  const marked = Object.entries(MARKS).find(([, mark]) =>
    filesIn(folders, [`node_modules/${mark}`]).some(fs.existsSync),
  );
  const isPnpmWorkspace = filesIn(folders, ['pnpm-workspace.yaml']).some(fs.existsSync);
  return (cwd && detectSync({ cwd })?.name) || (marked?.[0] ?? (isPnpmWorkspace ? 'pnpm' : 'npm'));
}

function filesIn(folders: string[], names: string[]): string[] {
  return folders.flatMap((folder) => names.map((name) => path.join(folder, name)));
}

function textOf(file: string): string {
  return fs.readFileSync(file, 'utf8');
}
