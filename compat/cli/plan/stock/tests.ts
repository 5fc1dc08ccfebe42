import type { Finding } from '../../model';
import { koexistArgument, OWN_ENTRIES } from '../../project/koexist-source';
import { findInSetup } from '../../project/test-setup';
import { findingAt } from './finding';

const ENTRY = RegExp(
  String.raw`(?<![\w@.-])(?<!\w/)koa/(${OWN_ENTRIES.join('|')})\b|(?<=node_modules/)koa/dist/[\w/-]+`,
  'g',
);
const OLD_RUNNER = /(?<![\w@-])(co-mocha|mocha-generators)(?![\w-])/g;

/** What a package's scripts and Mocha configuration load, and must not on stock Koa. */
export function setupFindings(root: string): Finding[] {
  const install = `npm install ${koexistArgument(root, 'koexist')}`;
  return [
    ...findInSetup(root, ENTRY).map((word) => {
      const moved = word.text.replace(/^koa/, 'koexist');
      const fix = `Take it out once nothing needs it, or load ${moved} after ${install}.`;
      return findingAt('koexistImport', word, word.text, fix);
    }),
    ...findInSetup(root, OLD_RUNNER).map((word) => {
      const fix = `Take ${word.text} out once no generator test or hook is left.`;
      return findingAt('legacyDependency', word, `--require ${word.text}`, fix);
    }),
  ];
}
