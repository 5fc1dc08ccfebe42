import type { Callable } from '../types';
import { ALL_FUNCTIONS, functionAppliedBy } from './closures';
import { isDouble } from './doubles';
import { isGeneratorFunction } from './generators';
import { isCompiledGenerator } from './signature';

// Babel and SWC leave the same text for every async function: a wrapper that only applies another
// function. Such a wrapper does nothing before that, so it is safe to run it up to there.

/** `function (a, b) { return fn.apply(this, arguments); }`, or the same with a rest parameter. */
const FORWARDER =
  /^(?:function)?\s*[\w$]*\s*\((?:[\w$,\s]*|\.\.\.([\w$]+))\)\s*\{\s*return [\w$]+\.apply\(this,\s*(?:arguments|\1)\);?\s*\}$/;
/** For a declaration, they add one that replaces itself at its first call. */
const SELF_REPLACING =
  /^function ([\w$]+)\(\)\s*\{\s*(?:return\s*\(?)?\1\s*=\s*[\w$(][^]*\.apply\(this,\s*arguments\);?\s*\}$/;
/** What `asyncToGenerator` gives, which runs a generator function as an async one. */
const ASYNC_RUNNER =
  /^function\s*\(\)\s*\{\s*var (?:[\w$]+\s*=\s*this,\s*[\w$]+\s*=\s*arguments;\s*return new [\w$.]+\(+function\s*\([\w$,\s]+\)\s*\{\s*var )?[\w$]+\s*=\s*[\w$]+\.apply\([^]*["']next["']/;
const MOST_WRAPPERS = 8;

export interface Forwarded {
  /** The function whose text shows what a call does. */
  inner: Callable;
  /** `inner` is a generator function only because it was compiled from an async one. */
  wasAsync: boolean;
}

/** Looks through the wrappers that only pass a call on. */
export function lookThrough(fn: Callable): Forwarded {
  let inner = fn;
  for (let count = 0; count < MOST_WRAPPERS; count++) {
    const text = Function.prototype.toString.call(inner);
    const isRunner = ASYNC_RUNNER.test(text);
    if (!isRunner && !FORWARDER.test(text) && !SELF_REPLACING.test(text)) break;
    // A wrapper that has copied an `apply` from its function would not be stopped.
    if (isDouble(inner) || Object.hasOwn(inner, 'apply')) break;
    const applied = functionAppliedBy(inner, ALL_FUNCTIONS);
    if (!applied || isDouble(applied)) break;
    if (isRunner) {
      const wasAsync = isGeneratorFunction(applied) || isCompiledGenerator(applied);
      return { inner: wasAsync ? applied : fn, wasAsync };
    }
    inner = applied;
  }
  return { inner, wasAsync: false };
}
