import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { compileFunction } from 'node:vm';
import sinon from 'sinon';
import { BEHAVIOUR_IDS } from '../../compat/behaviours';
import Koa from '../../lib/application';
import { examplesOf } from '../support/doc-examples';

const PAGE = 'docs/compatibility.md';

describe(PAGE, () => {
  afterEach(() => sinon.restore());

  it("lists the table's ids, in its order", () => {
    const sections = readFileSync(path.join(__dirname, '../..', PAGE), 'utf8').split(/^## /m);
    const section = sections.find((text) => text.startsWith('Where the versions disagree'));
    const ids = [...section.matchAll(/^\| `(\w+)`/gm)].map(([, id]) => id);
    assert.deepEqual(ids, BEHAVIOUR_IDS);
  });

  it('has an example that gives what its last line says', () => {
    sinon.stub(process, 'env').value({});
    const { code } = examplesOf(PAGE).find(({ name }) => name === 'modes.js');
    const module = {};
    compileFunction(code, ['require', 'module'])(() => Koa, module);
    assert.deepEqual(module.exports, JSON.parse(code.split('//').at(-1)));
  });

  it('gives valid values of KOEXIST_COMPAT', () => {
    const { code } = examplesOf(PAGE).find(({ code }) => code.startsWith('KOEXIST_COMPAT'));
    const origins = [...code.matchAll(/KOEXIST_COMPAT=(\S+)/g)].map(([, value]) => {
      sinon.stub(process, 'env').value({ KOEXIST_COMPAT: value });
      return new Koa().behaviours.origin;
    });
    assert.deepEqual(origins, [3, 1]);
  });
});
