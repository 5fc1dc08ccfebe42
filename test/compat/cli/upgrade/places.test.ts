import assert from 'node:assert/strict';
import { backThrough, forwardsThrough } from '../../../../compat/cli/upgrade/places';
import { resultOf } from '../../../../compat/cli/upgrade/result';
import { emptyOutcome, type Step } from '../../../../compat/cli/upgrade/step';
import { lines } from '../project';

describe('what a summary says of the code', () => {
  const edit = {
    path: 'a.js',
    before: lines('app.use(function* () {', '  yield load();', '});'),
    after: lines(
      "const { toPromise } = require('koa/compat');",
      'app.use(async () => {',
      '  await toPromise(load());',
      '});',
    ),
  };

  it('follows a line through a step, and back', () => {
    const through = (move: ReturnType<typeof backThrough>, all: number[]) =>
      all.map((line) => move({ path: 'a.js', line }).line);
    assert.deepEqual(through(forwardsThrough([edit]), [1, 2, 3]), [2, 3, 4]);
    assert.deepEqual(through(backThrough([edit]), [2, 3, 4]), [1, 2, 3]);
  });

  it('counts the calls of toPromise that a step takes out', () => {
    const wrapped = (before: string, after: string) => {
      const changes = [{ path: 'a.js', before, after, encode: Buffer.from }];
      return resultOf({} as Step, { changes, outcome: emptyOutcome() }).awaits.wrapped;
    };
    assert.deepEqual([wrapped(edit.before, edit.after), wrapped(edit.after, edit.before)], [1, -1]);
  });
});
