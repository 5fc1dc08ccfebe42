import assert from 'node:assert/strict';
import { readBaseline } from '../../../../compat/cli/project/baseline';
import { lines, projects } from '../project';

describe('koexist check: the baseline', () => {
  const project = projects();
  const FILE = 'koexist-baseline.jsonl';
  const START = "const app = new (require('koa'))();";
  const use = (name: string) => `app.use(function* ${name}(next) { yield next; });`;
  const app = (...names: string[]) => lines(START, ...names.map(use));
  function accepted(files) {
    const made = project(files);
    assert.equal(made.run(['check', '--update-baseline']).status, 0);
    return made;
  }
  const entries = (made) => readBaseline(made.root).map(([file, , name]) => `${file} ${name}`);

  it('is sorted, a finding a line, with a format version and no line numbers', () => {
    const made = accepted({ 'b.js': app('z', 'y'), 'a.js': app('x') });
    const expected = lines(
      '{"version":1}',
      '["a.js","generatorMiddleware","x"]',
      '["b.js","generatorMiddleware","y"]',
      '["b.js","generatorMiddleware","z"]',
    );
    assert.equal(made.read(FILE), expected);
  });

  it('passes when code is moved or reformatted within its file', () => {
    const back = "app.use(function* () { this.redirect('back'); });";
    const made = accepted({ 'a.js': lines(START, use('x'), back, use('y')) });
    const reformatted = back.replaceAll("'", '"').replace('{ ', '{\n  ');
    made.write({ 'a.js': lines('// moved', START, use('y'), '', reformatted, use('x')) });
    const { status, fresh, found, baseline } = made.check();
    assert.deepEqual([status, fresh, found.length, baseline], [0, [], 4, { fixed: 0 }]);
  });

  it('fails on a new finding, and lists only that unless given --all', () => {
    const made = accepted({ 'a.js': app('x') }).write({ 'a.js': app('y', 'x') });
    const { status, stdout } = made.run(['check']);
    assert.equal(status, 1);
    assert.deepEqual(stdout.match(/a\.js:\d/g), ['a.js:2']);
    assert.match(stdout, /1 new, 1 accepted/);
    assert.deepEqual(made.run(['check', '--all']).stdout.match(/a\.js:\d/g), ['a.js:2', 'a.js:3']);
  });

  it('fails on one more of a finding that it has', () => {
    const made = accepted({ 'a.js': app('x') }).write({ 'a.js': app('x', 'x') });
    assert.deepEqual(made.check().fresh, ['a.js:3 generatorMiddleware']);
  });

  it('passes when a finding is fixed, and offers to lock that in', () => {
    const made = accepted({ 'a.js': app('x', 'y') }).write({ 'a.js': app('y') });
    const { status, stdout } = made.run(['check']);
    assert.equal(status, 0);
    assert.match(stdout, /1 fixed .*--update-baseline/);
  });

  it('updates only the paths that were checked, from any folder', () => {
    const made = accepted({ 'a.js': app('x'), 'src/b.js': app('y') });
    made.write({ 'a.js': '', 'src/b.js': app('z') });
    made.run(['check', '--update-baseline'], { cwd: 'src' });
    assert.deepEqual(entries(made), ['a.js x', 'src/b.js z']);
  });

  it('keeps the entries of a file that does not parse today', () => {
    const made = accepted({ 'a.js': app('x') }).write({ 'a.js': 'app.use(' });
    assert.equal(made.check('--update-baseline').status, 0);
    assert.deepEqual(entries(made), ['a.js x', 'a.js ']);
  });

  it('merges in git when two branches work on different files', () => {
    const made = accepted({ 'a.js': app('x', 'y'), 'b.js': app('x', 'y') });
    const commit = (files) => {
      made.write(files).run(['check', '--update-baseline']);
      made.git('commit', '--all', '--message', 'Change');
    };
    made.git('init');
    made.git('add', '.');
    made.git('commit', '--message', 'Start');
    made.git('branch', 'other');
    commit({ 'a.js': app('y') });
    made.git('checkout', 'other');
    commit({ 'b.js': app('x', 'y', 'z') });
    made.git('merge', '--no-edit', '-');
    assert.deepEqual(entries(made), ['a.js y', 'b.js x', 'b.js y', 'b.js z']);
  });

  it('is read after Windows has given it a BOM and CRLF', () => {
    const { root } = project({ [FILE]: '\ufeff{"version":1}\r\n["a.js","origin","é"]\r\n\r\n' });
    assert.deepEqual(readBaseline(root), [['a.js', 'origin', 'é']]);
  });

  const REFUSED: Record<string, [string, RegExp]> = {
    'a merge conflict': [lines('{"version":1}', '<<<<<<< HEAD'), /line 2 is a merge conflict/],
    'a cut-off line': [lines('{"version":1}', '["a.js","or'), /line 2 is not valid JSON/],
    'a foreign line': [lines('{"version":1}', '', '["a.js"]'), /line 3 is not a finding/],
    'nothing in it': ['', /does not give its format version/],
    'a newer format': [lines('{"version":2}', 'anything'), /format version 2, .* Upgrade koexist/],
  };
  for (const [fault, [content, message]] of Object.entries(REFUSED)) {
    it(`refuses one with ${fault}`, () => {
      const { root } = project({ [FILE]: content });
      assert.throws(() => readBaseline(root), { name: 'UserError', message });
    });
  }

  it('is not overwritten when it is refused', () => {
    const made = project({ [FILE]: 'damaged', 'a.js': app('x') });
    const { status, stderr } = made.run(['check', '--update-baseline']);
    assert.match(stderr, /koexist-baseline\.jsonl is damaged: .* It was left as it is\./);
    assert.deepEqual([status, made.read(FILE)], [2, 'damaged']);
  });
});
