import Module from 'node:module';
import { runInThisContext } from 'node:vm';
import { watchDoubles } from '../doubles';
import { isTestFile, packageOf } from '../origins';
import type { Library } from './callers';
import { Observer } from './observer';
import { watchLooks } from './looks';
import { PROBES } from './probes';
import { Source, sources } from './sources';

/** Adds probes to the generators of each file of the project, as `require` loads it. */
export function watchGenerators(folder: string, library: Library): void {
  // V8's own coverage goes by offsets, which the probes would move.
  if (process.env.NODE_V8_COVERAGE) return;
  // Another copy of the command is tracing this one.
  if (runInThisContext(`typeof ${PROBES}`) !== 'undefined') return;
  const observer = new Observer(folder, library);
  runInThisContext(`let ${PROBES}; (probes) => { ${PROBES} = probes; }`)(observer);
  watchLooks(observer);

  // Every other hook ends in this method, so a coverage tool never sees the probes.
  const loader = Module.prototype as unknown as { _compile(text: string, file: string): unknown };
  loader._compile = new Proxy(loader._compile, {
    apply(compile, module, [text, file, ...rest]: [string, string]) {
      const isOwn = typeof file === 'string' && !packageOf(file) && !library.isLibrary(file);
      const result = isOwn ? instrumented(file, text) : text;
      return Reflect.apply(compile, module, [result, file, ...rest]);
    },
  });
}

function instrumented(file: string, text: string): string {
  const source = new Source(file, text);
  sources.set(file, source);
  if (isTestFile(file)) watchDoubles();
  try {
    return source.instrument();
  } catch {
    // Node reports a syntax error better, and any other file just goes unobserved.
    return text;
  }
}
