import { readFileSync } from 'node:fs';
import path from 'node:path';
import ignore from 'ignore';
import { relativePath } from '../terminal';
import { decode } from './encoding';
import { listGit } from './run-git';

/** What git ignores in one folder. */
export interface Rules {
  ignores(file: string, isFolder: boolean): boolean;
  /** The rules for a folder inside this one. */
  enter(folder: string): Rules;
}

const LIST_IGNORED = 'ls-files -z --others --ignored --exclude-standard --directory'.split(' ');

/**
 * Git's own answer, which takes in global excludes and files that were added by force. Gives
 * nothing outside a repository, or without git.
 */
export function askGit(folder: string): Rules | undefined {
  let names: string[];
  try {
    names = listGit(folder, LIST_IGNORED);
  } catch {
    return undefined;
  }
  // On macOS, git and the file system can spell an accent in different code points.
  const ignored = new Set(names.map((name) => path.resolve(folder, name).normalize()));
  // To git, all that is in an ignored folder is ignored, but the user asked for this one.
  if (ignored.has(folder.normalize())) return undefined;
  const rules: Rules = { ignores: (file) => ignored.has(file.normalize()), enter: () => rules };
  return rules;
}

/** The .gitignore files alone, for a tree that git cannot be asked about, as in a container. */
export function readGitignore(folder: string, outer?: Rules): Rules {
  const patterns = ignore({ ignorecase: false, allowRelativePaths: true }).add(patternsIn(folder));
  const rules: Rules = {
    ignores(file, isFolder) {
      const verdict = patterns.test(relativePath(folder, file) + (isFolder ? '/' : ''));
      return verdict.ignored || (!verdict.unignored && Boolean(outer?.ignores(file, isFolder)));
    },
    enter: (inner) => readGitignore(inner, rules),
  };
  return rules;
}

function patternsIn(folder: string): string {
  try {
    return decode(readFileSync(path.join(folder, '.gitignore'))).text;
  } catch {
    return '';
  }
}
