import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { BEHAVIOUR_IDS } from '../../../compat/behaviours';
import { projects } from '../cli/project';

const fixture = (name: string) => readFileSync(path.join(__dirname, 'fixtures', name), 'utf8');

describe('koexist trace: behaviours', () => {
  const project = projects();
  const files = { 'answers.js': fixture('answers.js'), 'behaviours.js': fixture('behaviours.js') };
  const cases = files['behaviours.js']
    .split(/\r?\n/)
    .map((code, index) => ({ code, line: index + 1, id: / \/\/ (\w+)$/.exec(code)?.[1] }))
    .filter(({ code }) => code.startsWith('  '));
  const differing = cases.filter(({ id }) => id);

  function traced(compat: string) {
    const app = project(files).install();
    const args = ['trace', '--', process.execPath, 'answers.js', 'koa'];
    const { status, stderr } = app.run(args, { env: { KOEXIST_COMPAT: compat } });
    assert.equal(status, 0, stderr);
    return app.places().map(({ path, line, id }) => `${path}:${line} ${id}`);
  }
  const placesOf = (chosen) => chosen.map(({ line, id }) => `behaviours.js:${line} ${id}`);

  it('has a case for every id', () => {
    assert.deepEqual(new Set(differing.map(({ id }) => id)), new Set(BEHAVIOUR_IDS));
  });

  it('has its cases marked as stock Koa 1 and Koa 3 answer them', () => {
    const [one, three] = ['koa1', 'koa3'].map((name) =>
      JSON.parse(project(files).node('answers.js', require.resolve(name)).stdout),
    );
    const wrong = cases
      .map((each, index) => ({ ...each, one: one[index], three: three[index] }))
      .filter(({ id, one, three }) => Boolean(id) === isDeepStrictEqual(one, three));
    assert.deepEqual(wrong, []);
  });

  it("records each at the user's line when, and only when, Koa 3 would have differed", () => {
    assert.deepEqual(traced('1'), placesOf(differing));
  });

  it('records only the behaviours that are not switched to Koa 3', () => {
    assert.deepEqual(traced('3'), []);
    assert.deepEqual(traced('3,origin=2'), placesOf(cases.filter(({ id }) => id === 'origin')));
  });
});
