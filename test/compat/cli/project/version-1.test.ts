import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { projects } from '../project';

/** The first release wrote trace.json, koexist-baseline.jsonl and check.json. Never update them. */
const stored = (name: string) =>
  fs.readFileSync(path.join(__dirname, 'fixtures/version-1', name), 'utf8');

describe('what version 1 of each format holds', () => {
  const project = projects();
  const app = () =>
    project({
      'package.json': stored('manifest.json'),
      'app.js': stored('app.js'),
      'node_modules/house/package.json': '{ "name": "house", "version": "1.0.0" }',
      'node_modules/house/index.js': stored('house.js'),
      '.koexist/trace.json': stored('trace.json'),
      'koexist-baseline.jsonl': stored('koexist-baseline.jsonl'),
    }).install();

  it('still accepts all that the baseline did', () => {
    const { status, fresh, baseline } = app().check();
    assert.deepEqual([status, fresh, baseline], [0, [], { fixed: 0 }]);
  });

  it('accepts it in a checkout with no trace, too', () => {
    const old = app();
    fs.rmSync(old.path('.koexist'), { recursive: true });
    assert.deepEqual(old.check().fresh, []);
  });

  it('still reads the trace, and keeps its findings after an edit', () => {
    const old = app();
    assert.deepEqual(old.check().trace, { stale: false, changed: [] });
    const { found } = old.write({ 'app.js': `${stored('app.js')}// A note.\n` }).check();
    assert.ok(found.includes('app.js:6 headerValues'));
  });

  it('still prints every field of check --json', () => {
    const { findings, summary, ...rest } = JSON.parse(stored('check.json'));
    const now = app().check();
    const cut = (fresh, old) =>
      Object.fromEntries(Object.keys(old).map((key) => [key, fresh[key]]));
    assert.deepEqual(cut(now, rest), rest);
    for (const key of Object.keys(summary))
      assert.equal(typeof now.summary[key], typeof summary[key]);
    // The package's middleware can now be read, so it is listed under the package.
    for (const old of findings.filter(({ id }) => id !== 'legacyMiddleware')) {
      const fresh = now.findings.find(({ subject }) => subject === old.subject);
      assert.deepEqual(cut(fresh, old), old);
    }
  });
});
