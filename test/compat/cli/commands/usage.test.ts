import assert from 'node:assert/strict';
import { manifest, projects } from '../project';

describe('the koexist command', () => {
  const project = projects();

  const ANSWERS: [string[], RegExp][] = [
    [['--help'], /^Usage: koexist <command>/],
    [['check', '--help'], /^Usage: koexist check/],
    [['help', 'trace'], /^Usage: koexist trace/],
    [['--version'], RegExp(`^${manifest.version}\n$`)],
    [['check', 'src', '-v'], RegExp(`^${manifest.version}\n$`)],
  ];
  for (const [args, answer] of ANSWERS) {
    it(`answers "${args.join(' ')}"`, () => {
      const { status, stdout } = project().run(args);
      assert.match(stdout, answer);
      assert.equal(status, 0);
    });
  }

  const MISTAKES: [string[], RegExp][] = [
    [[], /^koexist: Name a command\.\n\nUsage/],
    [['chekc'], /^koexist: Unknown command "chekc"\. Did you mean "check"\?\n$/],
    [['migration'], /Did you mean "migrate"/],
    [['Trac'], /Did you mean "trace"/],
    [
      ['serve'],
      /^koexist: Unknown command "serve"\. The commands are check, trace, migrate and upgrade\.\n$/,
    ],
    [['check', '--jsno'], /^koexist: Unknown option '--jsno'\. See koexist check --help\.\n$/],
    [['check', 'scr'], /^koexist: Cannot read scr: no such file or directory\.\n$/],
    [['check', 'docs'], /^koexist: There is no JavaScript or TypeScript in .*docs\.\n$/],
  ];
  for (const [args, message] of MISTAKES) {
    it(`exits with 2 for "${args.join(' ')}"`, () => {
      const { status, stdout, stderr } = project({ 'docs/a.md': '' }).run(args);
      assert.match(stderr, message);
      assert.deepEqual([status, stdout], [2, '']);
    });
  }
});
