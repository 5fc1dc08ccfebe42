import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sinon from 'sinon';
import { readAhead } from '../../../lib/read-ahead';

describe('a package that is read ahead', () => {
  let folder, entry;
  const remove = () => rmSync(folder, { recursive: true, force: true });

  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'koexist-'));
    entry = join(folder, 'index.js');
    writeFileSync(entry, `exports.sizes = require("./sizes"); exports.os = require('os'); // end`);
    writeFileSync(join(folder, 'sizes.json'), '["s", "m"]');
  });
  afterEach(remove);

  it('runs once, with what it requires, after its files have gone', () => {
    const library = readAhead(entry, assert.fail);
    remove();
    assert.deepEqual(library(), { sizes: ['s', 'm'], os: require('node:os') });
    assert.equal(library(), library());
  });

  it("is the app's own copy, if the app has loaded it", () => {
    const library = readAhead(entry, assert.fail);
    const own = require(entry);
    assert.equal(library(), own);
  });

  it('is left to the bundler when it has no files', () => {
    const load = sinon.stub().returns('bundled');
    remove();
    const library = readAhead(entry, load);
    sinon.assert.notCalled(load);
    assert.equal(library(), 'bundled');
  });
});
