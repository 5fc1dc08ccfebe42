import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { Script } from '../../../../compat/cli/rewrite/script';
import { editOptions, type Options } from '../../../../compat/cli/rewrite/script/options';

function edited(text: string, edit: (options: Options) => void, index = 0) {
  const script = new Script('/app/app.js', text);
  const callee = script.tree.nodes.find((node) => node.type === 'Identifier' && node.name === 'f');
  editOptions(script, script.callOf(callee!)!, index, edit);
  return script.toString();
}

function change(options: Options) {
  options.rename('old', 'now');
  options.drop('gone');
  options.default('limit', '1');
}

describe('the options of a call', () => {
  for (const [before, after] of [
    ['f()', 'f({ limit: 1 })'],
    ['new f', 'new f({ limit: 1 })'],
    ['f(null)', 'f({ limit: 1 })'],
    ['f({ gone: 1 })', 'f({ limit: 1 })'],
    ['f({ gone: 1, old, limit: 0 })', 'f({ now: old, limit: 0 })'],
    ['f({ old() {}, gone: 1 })', 'f({ now() {}, limit: 1 })'],
    ['f({ limit: a || b })', 'f({ limit: (a || b) ?? 1 })'],
    ['f({\n  a: 1, // why\n})', 'f({\n  a: 1, // why\n  limit: 1,\n})'],
    ['const o = { old: 2 }; f(o)', 'const o = { now: 2, limit: 1 }; f(o)'],
    ['f(c.o)', 'f({ ...c.o, now: c.o?.old, gone: undefined, limit: c.o?.limit ?? 1 })'],
  ]) {
    it(`edits ${JSON.stringify(before)}`, () => assert.equal(edited(before!, change), after));
  }

  for (const text of [
    'const o = { old: 2 }; o.gone = 3; f(o)',
    'let n = 1; f((() => ({ old: ++n, gone: 3 }))())',
    'f({ ...{ old: 2 }, gone: 3 })',
    'f(...[{ old: 2, gone: 3 }])',
  ]) {
    it(`changes what the call gets in ${text}`, () => {
      const { now, gone, limit } = runInNewContext(edited(text, change), { f: (o: object) => o });
      assert.deepEqual([now, gone, limit], [2, undefined, 1]);
    });
  }

  it('adds them after the other arguments', () => {
    assert.equal(edited('f((a))', change, 2), 'f((a), undefined, { limit: 1 })');
  });

  it('edits options within options', () => {
    const edit = (options: Options) => options.within('inner', change);
    assert.equal(edited('f()', edit), 'f({ inner: { limit: 1 } })');
    assert.equal(edited('f({ inner: { old: 2 } })', edit), 'f({ inner: { now: 2, limit: 1 } })');
  });

  it('reads what the text shows, and changes nothing unasked', () => {
    const text = 'const size = 5; f({ size, other: g() })';
    const read = (options: Options) => {
      assert.deepEqual([options.value('size'), options.value('other')], [5, undefined]);
      assert.deepEqual([options.mayHave('other'), options.mayHave('third')], [true, false]);
    };
    assert.equal(edited(text, read), text);
  });
});
