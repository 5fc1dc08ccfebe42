import assert from 'node:assert/strict';
import { scopeOf } from '../../../../compat/cli/project/scope';
import { Draft } from '../../../../compat/cli/upgrade/draft';
import { withAsyncSyntax } from '../../../../compat/cli/upgrade/steps/eslintrc';
import { prepareLinter } from '../../../../compat/cli/upgrade/steps/linter';
import { projects } from '../project';
import { APP } from './app';

describe('the step for ESLint', () => {
  const project = projects();
  const TOP = { inherits: false, isOld: false };
  const EDITS: [file: string, before: string, after: string | undefined][] = [
    ['.eslintrc', '{"parserOptions": {"ecmaVersion": 6}}', '{"parserOptions": {"ecmaVersion": 8}}'],
    [
      '.eslintrc',
      '// Ours\n{ "rules": {} }',
      '// Ours\n{ "parserOptions": { "ecmaVersion": 8 }, "rules": {} }',
    ],
    ['.eslintrc.json', '{"parserOptions":{}}', '{"parserOptions":{"ecmaVersion": 8}}'],
    [
      '.eslintrc.js',
      'module.exports = { env: {} };',
      'module.exports = { parserOptions: { ecmaVersion: 8 }, env: {} };',
    ],
    ['.eslintrc.js', 'module.exports = make();', undefined],
    ['.eslintrc', 'env:\n  es6: true\n', 'env:\n  es6: true\nparserOptions:\n  ecmaVersion: 8\n'],
    ['.eslintrc.yml', 'parserOptions:\n  a: 1\n', 'parserOptions:\n  ecmaVersion: 8\n  a: 1\n'],
  ];
  for (const [file, before, after] of EDITS) {
    it(`raises ${file} with ${JSON.stringify(before)}, if that is plain`, () => {
      assert.equal(withAsyncSyntax(file, before, TOP), after);
    });
  }

  it('leaves what may read async functions already', () => {
    const kept = ['ecmaVersion: 2018', 'parser: babel-eslint', 'extends: ours', 'es2020: true'];
    for (const text of kept) assert.equal(withAsyncSyntax('.eslintrc', text, TOP), text);
    assert.equal(withAsyncSyntax('.eslintrc', '{}', { ...TOP, inherits: true }), '{}');
  });

  function planned(eslint: string) {
    const fields = { devDependencies: { eslint }, eslintConfig: { extends: 'standard' } };
    const { root } = project({
      'package.json': JSON.stringify(fields),
      'app.js': APP,
      'browser/page.js': 'var a;',
      'browser/.eslintrc': 'parserOptions:\n  ecmaVersion: 5\n',
    });
    const draft = new Draft(scopeOf([], root));
    return { ...prepareLinter(draft), changes: draft.changes };
  }

  it('moves ESLint 2 to a release that can, and leaves a folder with no generator', () => {
    assert.deepEqual(
      planned('^2.13.0').changes.map(({ after }) => JSON.parse(after)),
      [
        {
          devDependencies: { eslint: '^3.19.0' },
          eslintConfig: { parserOptions: { ecmaVersion: 8 }, extends: 'standard' },
        },
      ],
    );
  });

  it('says that ESLint 1 cannot', () => {
    const { refusals, changes } = planned('^1.10.0');
    assert.match(refusals[0]!.text, /ESLint 1 cannot parse async functions/);
    assert.deepEqual(changes, []);
  });
});
