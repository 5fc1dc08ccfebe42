import type { Callable } from '../types';
import { ALL_FUNCTIONS, functionAppliedBy } from './closures';
import { isDouble } from './doubles';
import { isGeneratorFunction } from './generators';
import { isCompiledGenerator } from './signature';

// Babel and SWC leave the same text for every async function: a wrapper that only applies another
// function. Such a wrapper does nothing before that, so it is safe to run it up to there.

/** `function (a, b) { return fn.apply(this, arguments); }`, or the same with a rest parameter. */
const FORWARDER =
  /^(?:function)?\s*[\w$]*\s*\((?:[\w$,\s]*|\.\.\.([\w$]+))\)\s*\{\s*return (?<callee>[\w$]+)\.apply\(this,\s*(?:arguments|\1)\);?\s*\}$/;
/** What a compiler calls the function inside, or a minifier after it. */
const COMPILERS_NAME = /^(?:_|[\w$]{1,2}$)/;
/** For a declaration, they add one that puts a wrapped generator in its own place. */
const SELF_REPLACING =
  /^function ([\w$]+)\(\)\s*\{\s*(?:return\s*\(?)?\1\s*=\s*(?:\(0,\s*[\w$.]+\)|[\w$.]+)\((?:\s|\(|\/\*.*?\*\/)*(?:function\s*\*|[\w$.()]+\.m(?:ark)?\(|function\s*\([^)]*\)\s*\{[^]*_ts_generator)[^]*\.apply\(this,\s*arguments\);?\s*\}$/;
/** What `asyncToGenerator` gives, which runs a generator function as an async one. */
const ASYNC_RUNNER =
  /^function\s*\(\)\s*\{\s*var (?:[\w$]+\s*=\s*this,\s*[\w$]+\s*=\s*arguments;\s*return new [\w$.]+\(+function\s*\([\w$,\s]+\)\s*\{\s*var )?[\w$]+\s*=\s*[\w$]+\.apply\([^]*["']next["']/;
const MOST_WRAPPERS = 3;

/** The function that `fn` applies now, if that is all it does. A variable may hold another later. */
export function functionForwardedTo(fn: Callable): Callable | undefined {
  return FORWARDER.test(textOf(fn)) ? appliedBy(fn) : undefined;
}

/** The generator function that Babel or SWC made of an async function, whose text is that one's. */
export function compiledAsyncIn(fn: Callable, wrappersLeft = MOST_WRAPPERS): Callable | undefined {
  const text = textOf(fn);
  const isRunner = ASYNC_RUNNER.test(text);
  const isOnTheWay =
    COMPILERS_NAME.test(FORWARDER.exec(text)?.groups!.callee ?? '') || SELF_REPLACING.test(text);
  const inner = (isRunner || isOnTheWay) && wrappersLeft > 0 ? appliedBy(fn) : undefined;
  if (!inner || !isRunner) return inner && compiledAsyncIn(inner, wrappersLeft - 1);
  return isGeneratorFunction(inner) || isCompiledGenerator(inner) ? inner : undefined;
}

function appliedBy(wrapper: Callable): Callable | undefined {
  // A wrapper that has copied an `apply` from its function would not be stopped.
  if (isDouble(wrapper) || Object.hasOwn(wrapper, 'apply')) return undefined;
  const applied = functionAppliedBy(wrapper, ALL_FUNCTIONS);
  return applied && applied !== wrapper && !isDouble(applied) ? applied : undefined;
}

function textOf(fn: Callable): string {
  return Function.prototype.toString.call(fn);
}
