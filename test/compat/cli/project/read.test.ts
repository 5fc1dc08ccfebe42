import assert from 'node:assert/strict';
import fc from 'fast-check';
import { decode } from '../../../../compat/cli/project/encoding';
import { MAX_DEPTH } from '../../../../compat/cli/project/parse';
import { MAX_MEGABYTES, readSource } from '../../../../compat/cli/project/read';
import { lines, projects } from '../project';
import { ENCODINGS } from './encodings';

describe('reading a source file', () => {
  const project = projects();
  const read = (name: string, content: string | Buffer) =>
    readSource(project({ [name]: content }).path(name));

  for (const [name, encode] of Object.entries(ENCODINGS)) {
    it(`changes only the edited bytes of ${name}`, () => {
      const source = read('a.js', encode('var before = 1;\n'));
      assert.ok('ast' in source, source['message']);
      const edited = source.encode(source.text.replace('before', 'afterwards'));
      assert.deepEqual(edited, encode('var afterwards = 1;\n'));
    });
  }

  it('gives back any bytes that it accepts', () => {
    const marks = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]);
    const property = fc.property(marks, fc.uint8Array({ maxLength: 40 }), (mark, body) => {
      const bytes = Buffer.from([...mark, ...body]);
      let decoded;
      try {
        decoded = decode(bytes);
      } catch (error) {
        return assert.match(error.message, /UTF-(16|32)/);
      }
      assert.deepEqual(decoded.encode(decoded.text), bytes);
    });
    fc.assert(property, { seed: 7, numRuns: 2000 });
  });

  it('refuses to put a character into a code page that may lack it', () => {
    assert.throws(() => decode(Buffer.from([0xe9])).encode('中'), /"中" can only be added/);
  });

  const DIALECTS = {
    'sloppy.js': 'with (a) { var yield = 010, let = "\\01", await, package; delete b; }',
    'early-return.js': 'if (!module.parent) return;',
    'html-comment.js': '<!-- old\nvar a;',
    'module.js': 'import a from "a"; export default await a;',
    'top-level-await.js': 'await start();',
    'quoted-import.js': 'with (a) b = `\nimport c`;',
    'attributes.mjs': 'import a from "a" with { type: "json" }; import b from "b" assert {};',
    'view.js': 'const a = <b>{c}</b>;',
    'flow.js': 'function a(b: ?string): void {}',
    'decorated.js': '@a export class B { @c d() {} }',
    'cast.ts': 'const a = <string>b; enum C {} import d = require("d"); export = d;',
    'injected.ts': 'export class A { constructor(@b() private c: C) {} }',
    'view.tsx': 'export const a = <T,>(b: T) => <c />;',
    'using.mts': 'await using a = b();',
    'empty.js': '',
  };
  for (const [name, code] of Object.entries(DIALECTS)) {
    it(`parses ${name}`, () => assert.equal(read(name, code)['text'], code));
  }

  const PROBLEMS: Record<string, [string | Buffer, number, RegExp]> = {
    'a syntax error': [lines('a;', 'b(;'), 2, /^It does not parse: Unexpected token\.$/],
    'an error after sloppy code': [lines('with (a) {}', '', 'b(;'), 3, /Unexpected token/],
    'an error after Flow types': [lines('let a: B;', '', 'b(;'), 3, /Unexpected token/],
    'UTF-32': [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), 1, /UTF-32.*Save it as UTF-8/],
    'cut-off UTF-16': [Buffer.from([0xff, 0xfe, 0x61]), 1, /half a character/],
    'its size': [' '.repeat(MAX_MEGABYTES * 2 ** 20 + 1), 1, /limit of 2 MB/],
    'a long chain': [lines('', `a${'.b()'.repeat(MAX_DEPTH)}`), 2, /limit of 400 levels/],
    'nesting that overflows the parser': ['['.repeat(1e5), 1, /limit of 400 levels/],
  };
  for (const [name, [content, line, message]] of Object.entries(PROBLEMS)) {
    it(`names the line and the cause for ${name}`, () => {
      const problem = read('a.js', content);
      assert.match(problem['message'], message);
      assert.equal(problem['line'], line);
    });
  }

  it('says why a file cannot be opened', () => {
    const problem = readSource(project().path('gone.js'));
    assert.equal(problem['message'], 'It cannot be opened: no such file or directory.');
  });
});
