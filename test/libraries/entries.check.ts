import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { Facts } from '../../compat/cli/analysis/facts';
import { Part } from '../../compat/cli/analysis/models/described';
import { entryFor, KNOWN, modelOf } from '../../compat/cli/packages';
import { UNDESCRIBED } from '../../compat/cli/packages/describe';
import { Packages } from '../../compat/cli/project/packages';

const releases = new Packages().declaredFor(path.join(__dirname, 'package.json'));

/** The kinds that no call leads to in a release, or that only a server could give. */
const UNREACHED = {
  mysql2: ['plainConnection', 'plainPool', 'pool'],
  knex: ['conflict'],
  'co-pg': ['pair'],
};

function descriptionOf(from, subpath) {
  const model = modelOf(from, subpath, new Facts());
  const description = model instanceof Part ? model.library.description : undefined;
  return description === UNDESCRIBED ? undefined : description;
}

describe('each description, against the real package', () => {
  for (const from of releases) {
    for (const subpath of ['', ...(entryFor(from.name).subpaths ?? [])]) {
      const kinds = descriptionOf(from, subpath)?.kinds;
      if (!kinds) continue;
      it(`${path.posix.join(from.name, subpath)} ${from.version}`, () => {
        const request = path.posix.join(from.alias, subpath);
        const given = JSON.stringify({ name: from.name, request, kinds }, (key, value) =>
          key === 'members' ? undefined : value,
        );
        const output = execFileSync(process.execPath, ['probe.js', given], {
          cwd: __dirname,
          encoding: 'utf8',
          stdio: 'pipe',
          timeout: 60_000,
        });
        const { faults, checked, unreached } = JSON.parse(output.split('\n').at(-1)!);
        assert.deepEqual(faults, []);
        assert.ok(checked > 0);
        assert.deepEqual(
          unreached.filter((kind) => !UNREACHED[from.name]?.includes(kind)),
          [],
        );
      }).timeout(70_000);
    }
  }

  it('leaves no described package out', () => {
    const isDescribed = (name) =>
      ['', ...(entryFor(name).subpaths ?? [])].some((subpath) =>
        descriptionOf({ name, alias: name, major: 99 }, subpath),
      );
    const missing = [...KNOWN]
      .filter(isDescribed)
      .filter((name) => !releases.some((from) => from.name === name));
    assert.deepEqual(missing, []);
  });
});
