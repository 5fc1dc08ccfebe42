import path from 'node:path';
import { ancestors, isWithin } from '../../project/discover';
import { isBefore } from '../../project/packages';
import type { Draft } from '../draft';
import { emptyOutcome, type Note, type Outcome } from '../step';
import { withAsyncSyntax } from './eslintrc';

const CONFIGS = ['.js', '.cjs', '.yaml', '.yml', '.json', ''].map((ending) => `.eslintrc${ending}`);
const GENERATOR = /\byield\b|\bfunction\s*\*/;

export function needsLinterStep(draft: Draft): boolean {
  const next = draft.copy();
  const { refusals } = prepareLinter(next);
  return refusals.length > 0 || next.changes.some(({ path, after }) => after !== draft.read(path));
}

/** Has each ESLint configuration over a generator read ES2017, with a release that can. */
export function prepareLinter(draft: Draft): Outcome {
  const { scope, packages } = draft;
  const files = scope.targets.filter((file) => GENERATOR.test(draft.read(file) ?? ''));
  const folders = [...new Set(files.flatMap((file) => ancestors(path.dirname(file))))];
  const configs = folders
    .filter((folder) => isWithin(scope.root, folder))
    .flatMap((folder) => configIn(folder, draft) ?? []);

  const refusals: Note[] = [];
  for (const file of configs) {
    const refuse = (text: string): number => refusals.push({ text, at: { path: file, line: 1 } });
    const eslint = packages.find('eslint', file);
    const { major = Infinity } = eslint;
    const inherits = configs.some((other) => other !== file && isWithin(path.dirname(other), file));
    const text = withAsyncSyntax(file, draft.read(file)!, { inherits, isOld: major < 4 });
    if (text === draft.read(file)) continue;
    if (major < 2)
      refuse(`ESLint ${major} cannot parse async functions. Upgrade it to 3.19 or later.`);
    else if (text === undefined) refuse('Set parserOptions.ecmaVersion to 8 or more, by hand.');
    else {
      draft.write(file, text);
      if (major === 2 || isBefore(eslint, 3, 6)) moveEslint(file, draft);
    }
  }
  return { ...emptyOutcome(), refusals };
}

/** The one that ESLint takes. */
function configIn(folder: string, draft: Draft): string | undefined {
  const manifest = path.join(folder, 'package.json');
  const file = CONFIGS.map((name) => path.join(folder, name)).find((each) => draft.read(each));
  const hasField =
    draft.scope.packages.includes(folder) && draft.manifest(folder).fields.eslintConfig;
  return file ?? (hasField ? manifest : undefined);
}

function moveEslint(config: string, draft: Draft): void {
  const root = ancestors(path.dirname(config)).find(
    (folder) =>
      draft.scope.packages.includes(folder) && draft.manifest(folder).ranges.has('eslint'),
  );
  if (!root) return;
  const manifest = draft.manifest(root);
  manifest.replace('eslint', 'eslint', '^3.19.0');
  draft.writeManifest(root, manifest);
}
