import path from 'node:path';
import { type Scenario, useExchange } from './exchange';

const SOURCES = ['lib', 'compat'].map((name) => path.join(__dirname, '../..', name, path.sep));
const loadedSources = () =>
  Object.keys(require.cache).filter((file) => SOURCES.some((folder) => file.startsWith(folder)));

/** A second copy of the library, which reports to `recorder` as if under `koexist trace`. */
function loadTraced(recorder) {
  const originals = Object.fromEntries(loadedSources().map((file) => [file, require.cache[file]]));
  const unload = () => loadedSources().forEach((file) => delete require.cache[file]);
  const traceFile = require.resolve('../../compat/trace');
  unload();
  try {
    require.cache[traceFile] = { ...originals[traceFile], exports: { trace: recorder } };
    return require('../../lib/application');
  } finally {
    unload();
    Object.assign(require.cache, originals);
  }
}

/** Like `onKoexist`, but also gives the ids that were traced. */
export function useTracedExchange() {
  let ids = [];
  const { onKoexist } = useExchange(
    loadTraced({
      differs: (id) => ids.push(id),
      running: (fn, ctx, run) => run(),
      registered() {},
      legacy() {},
    }),
  );

  return async (compat, scenario: Scenario) => {
    ids = [];
    return { answer: await onKoexist(compat, scenario), ids };
  };
}
