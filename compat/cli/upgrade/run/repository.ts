import path from 'node:path';
import { WorkTree } from '../../project/git';
import { GitError, runGit } from '../../project/run-git';
import { TRACE_FOLDER } from '../../project/traces/file';
import { relativePath } from '../../terminal';
import { UserError } from '../../user-error';

/** What the upgrade asks of git. */
export class Repository {
  readonly root: string;

  constructor(project: string) {
    try {
      runGit(project, ['rev-parse', '--verify', 'HEAD']);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      throw new UserError(
        `upgrade --write needs a git repository with a commit, so that it can be reviewed and undone (${error.message}). ` +
          'Commit the project, and run this again.',
      );
    }
    const tree = new WorkTree(project);
    this.root = tree.root;
    const manifest = path.join(project, 'package.json');
    if (!tree.tracks(manifest)) {
      throw new UserError(
        `git does not track ${manifest}. Commit the project, and run this again.`,
      );
    }
  }

  get head(): string {
    return runGit(this.root, ['rev-parse', 'HEAD']).trim();
  }

  /** Each file that differs from the last commit, and whether git tracks it. */
  uncommitted(): Map<string, { isTracked: boolean }> {
    const tree = new WorkTree(this.root);
    const isAside = (file: string): boolean =>
      relativePath(this.root, file)
        .split('/')
        .some((name) => name === 'node_modules' || name === TRACE_FOLDER);
    const files = tree.uncommitted().filter((file) => !isAside(file));
    return new Map(files.map((file) => [file, { isTracked: tree.tracks(file) }]));
  }

  /** Whether the commit is in the history of what is checked out. */
  has(commit: string): boolean {
    return this.succeeds(['merge-base', '--is-ancestor', '--end-of-options', commit, 'HEAD']);
  }

  checkIdentity(): void {
    if (['AUTHOR', 'COMMITTER'].every((role) => this.succeeds(['var', `GIT_${role}_IDENT`])))
      return;
    throw new UserError(
      'git does not know who commits. Set user.name and user.email with git config, or leave out --commit.',
    );
  }

  /** Commits these files and no others, with the repository's own hooks. */
  commit(files: string[], message: string): string {
    const names = files.map((file) => `${relativePath(this.root, file)}\0`).join('');
    const listed = ['--pathspec-from-file=-', '--pathspec-file-nul'];
    runGit(this.root, ['update-index', '--add', '--remove', '-z', '--stdin'], names);
    // A flag for literal paths would reach the hooks, through the environment.
    const literal = names.replace(/[^\0]+/g, ':(literal)$&');
    runGit(this.root, ['commit', '--quiet', '--only', '--message', message, ...listed], literal);
    return this.head;
  }

  private succeeds(args: string[]): boolean {
    try {
      runGit(this.root, args);
      return true;
    } catch (error) {
      if (error instanceof GitError) return false;
      throw error;
    }
  }
}
