import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { lazy } from './lazy';

type Run = () => unknown;

/** Enough for the few packages that are read so. What it misses goes to the real `require`. */
const REQUIRED = /\brequire\((['"])(.+?)\1\)/g;

const files = new Map<string, Run>();

/**
 * Reads a package's files now, and runs them at its first use, when a test may have mocked the file
 * system. `load` is for a bundle, which has no such files and needs none.
 */
export function readAhead<T>(name: string, load: () => T): () => T {
  try {
    return read(require.resolve(name)) as () => T;
  } catch {
    return lazy(load);
  }
}

function read(path: string): Run {
  const known = files.get(path);
  if (known) return known;
  const bytes = readFileSync(path);
  // Where the app has loaded the package too, its additions and its classes must be ours.
  const run = lazy(() => (require.cache[path] ?? evaluate()).exports);
  files.set(path, run);
  const evaluate = path.endsWith('.json')
    ? () => ({ exports: JSON.parse(String(bytes)) })
    : prepare(String(bytes), path);
  return run;
}

function prepare(source: string, path: string): () => { exports: unknown } {
  const own = createRequire(path);
  const imports = new Map<string, Run>();
  for (const [, , name = ''] of source.matchAll(REQUIRED)) {
    if (!isBuiltin(name)) imports.set(name, read(own.resolve(name)));
  }
  const take = (name: string): unknown => (imports.get(name) ?? (() => own(name)))();

  return () => {
    const module = { exports: {} };
    // Under Jest, node:vm would run it in another realm than the app's.
    const body = new Function('module', 'exports', 'require', `${source}\n//# sourceURL=${path}`);
    body.call(module.exports, module, module.exports, take);
    return module;
  };
}
