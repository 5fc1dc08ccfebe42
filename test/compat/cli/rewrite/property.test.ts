import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import supertest from 'supertest';
import { print, programs } from './programs';
import { migrateIn, workspace } from './workspace';

const RUNS = Number(process.env.RUNS ?? 100);
const SEED = Number(process.env.SEED ?? 8);

describe('migrate, on generated programs', () => {
  let project;
  before(() => (project = workspace('koexist').write({ 'package.json': '{}' })));
  after(() => fs.rmSync(project.root, { recursive: true }));

  /** All that the app does for two requests, on this Koa. */
  async function behaviourOn(koa: string) {
    const events: unknown[] = [];
    let flips = 0;
    const globals = {
      log: (...values) => void events.push(JSON.stringify(values)),
      flip: () => ++flips % 3 === 0,

      unknown: (value) => value,
    };
    const outside = createRequire(project.path('app.js'));
    const modules = new Map();
    function load(name: string) {
      if (!name.startsWith('.')) return name === 'koa' ? require(koa) : outside(name);
      const file = `${name.replace(/^\.+\//, '')}.js`;
      if (modules.has(file)) return modules.get(file).exports;
      const module = { exports: {} };
      modules.set(file, module);
      const scope = { ...globals, require: load, module, exports: module.exports };
      new Function(...Object.keys(scope), project.read(file))(...Object.values(scope));
      return module.exports;
    }

    const app = load('./app');
    app.on('error', (error) => events.push(error.message));
    for (const url of ['/', '/other']) {
      const { status, text } = await supertest(app.callback()).get(url);
      events.push(status, text);
    }
    return events;
  }

  it('keeps what they do on Koa 1, one file at a time or all at once', async function () {
    this.timeout(RUNS * 2000);
    const counts = { fixed: 0, left: 0 };
    const firstFile = fc.constantFrom('app.js', 'lib.js', undefined);
    const property = fc.asyncProperty(programs, firstFile, async (program, first) => {
      const files = print(program);
      fs.rmSync(project.path('parts'), { recursive: true, force: true });
      project.write(files);
      const expected = await behaviourOn('koa1');
      for (const only of first ? [[first], undefined] : [undefined]) {
        const { fixed, left } = migrateIn(project.root, only);
        counts.fixed += fixed.length;
        counts.left += only ? 0 : left.length;
        const code = Object.keys(files)
          .map((name) => project.read(name))
          .join('\n');
        const actual = await behaviourOn(project.path('node_modules/koa'));
        assert.equal(actual.join('\n'), expected.join('\n'), code);
      }
      assert.deepEqual(migrateIn(project.root).changes, []);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, includeErrorInReport: true });
    // Leaving everything alone would keep behaviour too.
    assert.ok(counts.fixed > counts.left, JSON.stringify(counts));
  });
});
