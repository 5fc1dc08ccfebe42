import path from 'node:path';

const START = process.cwd();

const INSTALLED = /.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
const OF_TESTS = /(^|[\\/._-])(tests?|specs?|mocks?|stubs?|fakes?|fixtures?)([\\/._-]|$)/i;

/** The name of the installed package that a file is in. */
export function packageOf(file: string): string | undefined {
  return INSTALLED.exec(file)?.[1]!.replace('\\', '/');
}

/** Goes by the names below `root`, since a whole project may be in a folder called `test`. */
export function isTestFile(file: string, root = START): boolean {
  return OF_TESTS.test(path.relative(root, file));
}
