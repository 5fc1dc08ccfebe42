import assert from 'node:assert/strict';
import fc from 'fast-check';
import { prefixOf, SEGMENT } from '../../../compat/routers/lookup/prefix';
import { PrefixTree } from '../../../compat/routers/lookup/tree';

describe("the prefix of a route's regular expression", () => {
  const spelt = (pattern: RegExp) =>
    prefixOf(pattern)
      .map((code) => (code === SEGMENT ? '*/' : String.fromCharCode(code)))
      .join('');

  const PREFIXES: [RegExp, string][] = [
    [/^\/API\/v1\.0(?:\/(?=$))?$/i, '/api/v1.0'],
    [/^(?:\/a\/([^/]+)\/b)(?:\/$)?$/i, '/a/*/b'],
    [/^\/a(?:\/([^/#?]+?))\/b[/#?]?$/, '/a/*/b'],
    [/^\/v(\d+)\.json\/b/, '/v*/b'],
    [/^\/users?\/a/, '/user*/a'],
    [/^\/café\/a/, '/caf'],
    [/^\/a(?:\/b)?\/c/, '/a'],
    [/^\/a\/{0,1}b/, '/a'],
    [/^\/a\/(b|c)/, '/a/'],
    [/^\/a\/(.*)\/b/, '/a/'],
    [/^\/a|\/b/, ''],
    [/\/a/, ''],
    [/^\/a/m, ''],
    [/^\/a/g, ''],
    [/^\/k/iu, ''],
  ];
  for (const [pattern, prefix] of PREFIXES) {
    it(`of ${pattern} is "${prefix}"`, () => assert.equal(spelt(pattern), prefix));
  }

  it('is had by every text that a random expression matches', () => {
    const { source } = fc.letrec((tie) => ({
      atom: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(
          ...String.raw`a B \/ \/ \/ \. . \d \w \W [^\/] [^a] [a-z] [/a] [(|] \x2f \| $ é`.split(
            ' ',
          ),
        ),
        fc.constantFrom('a', '\\/'),
        fc
          .tuple(fc.constantFrom('(', '(?:', '(?:', '(?=', '(?!'), tie('source'))
          .map(([open, inside]) => `${open}${inside})`),
      ),
      term: fc
        .tuple(tie('atom'), fc.constantFrom('', '', '', '', '', '', '?', '*', '+?', '{0,2}', '|'))
        .map((parts) => parts.join('').replace(/^\$[^|]+/, '$')),
      source: fc.array(tie('term'), { maxLength: 4 }).map((terms) => terms.join('')),
    }));
    const paths = [''];
    for (const path of paths)
      if (path.length < 4) paths.push(...[...'aAb/.1'].map((c) => path + c));

    const holds = (text, flags) => {
      const pattern = RegExp(`^${text}`, flags);
      const tree = new PrefixTree();
      tree.add(prefixOf(pattern), 0);
      return paths.every((path) => !pattern.test(path) || tree.find(path).length === 1);
    };
    const numRuns = Number(process.env.FUZZ_RUNS ?? 1500);
    fc.assert(fc.property(source, fc.constantFrom('', 'i'), holds), { seed: 17, numRuns });
  });
});
