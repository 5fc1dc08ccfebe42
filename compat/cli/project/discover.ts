import fs from 'node:fs';
import path from 'node:path';
import { realPath } from './disk';
import { reasonOf, UserError } from '../user-error';
import { askGit, readGitignore, type Rules } from './ignored';

const SOURCE = /\.([cm]?[jt]s|[jt]sx|es6)$/i;
/** Declarations hold no code, and nobody edits a minified file or Yarn's loader. */
const NOT_WRITTEN_BY_HAND = /\.d\.[cm]?ts$|[.-]min\.js$|^\.pnp\./i;
const SKIPPED_FOLDERS = new Set(['node_modules', 'bower_components', '.git', '.yarn', '.koexist']);
const OUTPUT = /^(\..*|dist|build|out|coverage|te?mp)$/;
const NODE_SHEBANG = /^\ufeff?#!.*\b(node|nodejs|iojs)\b/;

/** The nearest folder with a package.json, or else `cwd`. */
export function projectRoot(cwd: string): string {
  const start = realPath(cwd);
  return ancestors(start).find((dir) => fs.existsSync(path.join(dir, 'package.json'))) ?? start;
}

/** `folder`, and then each folder above it. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** Whether `file` is `folder`, or lies under it. */
export function isWithin(folder: string, file: string): boolean {
  return file === folder || file.startsWith(path.join(folder, path.sep));
}

/** The real paths of a command's arguments, which default to `cwd`. */
export function resolvePaths(paths: string[], cwd: string): string[] {
  return (paths.length > 0 ? paths : ['.']).map((given) => {
    try {
      return realPath(path.resolve(cwd, given));
    } catch (error) {
      throw new UserError(`Cannot read ${given}: ${reasonOf(error)}.`);
    }
  });
}

/**
 * The source files at or under `paths`, as sorted real paths. What is named is always read. Below
 * it, as in git, symbolic links are not followed, so no file is seen twice and no loop is entered.
 */
export function discover(paths: string[], cwd: string): string[] {
  const found = new Set<string>();
  for (const start of resolvePaths(paths, cwd)) {
    const stats = fs.statSync(start);
    if (stats.isDirectory()) walk(start, askGit(start) ?? rulesWithoutGit(start), found);
    else if (stats.isFile()) found.add(start);
    else throw new UserError(`Cannot read ${start}: it is neither a file nor a folder.`);
  }
  return [...found].sort();
}

/** The source files under `folder`, with those that git ignores, less the output of tools. */
export function discoverIgnored(folder: string): string[] {
  const found = new Set<string>();
  const rules: Rules = {
    ignores: (file, isFolder) => isFolder && OUTPUT.test(path.basename(file)),
    enter: () => rules,
  };
  if (fs.existsSync(folder) && fs.statSync(folder).isDirectory()) walk(folder, rules, found);
  return [...found].sort();
}

function rulesWithoutGit(folder: string): Rules {
  if (folder === projectRoot(folder)) return readGitignore(folder);
  const outer = rulesWithoutGit(path.dirname(folder));
  return outer.ignores(folder, true) ? readGitignore(folder) : outer.enter(folder);
}

function walk(folder: string, rules: Rules, found: Set<string>): void {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // Reading it as a file fails too, which puts the folder in the report.
    found.add(folder);
    return;
  }
  for (const entry of entries) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) {
      if (SKIPPED_FOLDERS.has(entry.name) || rules.ignores(file, true)) continue;
      const ownRules = fs.existsSync(path.join(file, '.git')) ? askGit(file) : undefined;
      walk(file, ownRules ?? rules.enter(file), found);
    } else if (entry.isFile() && !rules.ignores(file, false) && isSource(file)) {
      found.add(file);
    }
  }
}

export function isSource(file: string): boolean {
  const name = path.basename(file);
  if (path.extname(name) === '') return NODE_SHEBANG.test(firstBytes(file));
  return SOURCE.test(name) && !NOT_WRITTEN_BY_HAND.test(name);
}

function firstBytes(file: string): string {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, 'r');
    const head = Buffer.alloc(128);
    return head.toString('utf8', 0, fs.readSync(descriptor, head));
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
