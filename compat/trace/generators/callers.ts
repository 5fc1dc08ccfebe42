import { isGenerator } from '../../style/generators';
import type { Way } from '../journal';
import { packageOf } from '../origins';
import type { Frame } from '../stack';
import { sources } from './sources';

// Reads from the stack what is being done with a generator. Each list of frames starts at its caller.

/** They pass a call on and give back its result, whatever that is. */
const FORWARDERS = /^(sinon|delegates)$/;
/** They ask on their caller's behalf. */
const TYPE_TESTS = /^(is-generator(-function|-fn)?|is-type-of|core-util-is|core-js)$/;
/** They look at a function, and do as well with an async one. */
const INDIFFERENT = /^(co|co-mocha|mocha|koa-convert|koa-router|@koa\/router|sinon|@sinonjs\/.*)$/;

export interface Call {
  way: Way;
  /** The number of the yield that takes its result. */
  yieldId?: number;
}

export interface Library {
  isLibrary(file: string): boolean;
  /** Whether the middleware that is being called has its style stated by `legacy()`. */
  readonly isStyleDeclared: boolean;
}

export function callFrom(frames: Frame[], self: unknown, args: unknown[], library: Library): Call {
  const callers = frames.filter(({ file }) => !FORWARDERS.test(packageOf(file) ?? ''));
  const { file = '' } = callers[0] ?? {};
  if (library.isLibrary(file)) return { way: wayOfLayer(self, args, library) };
  // It gives an async function back as it is.
  if (packageOf(file) === 'koa-convert' && isContext(self)) return { way: 'middleware' };

  const call = packageOf(file) === 'co' ? { way: wayOfCo(callers) } : callInProject(callers);
  return call.way !== 'library' && args.some(isGenerator) ? { ...call, way: 'lent' } : call;
}

function wayOfLayer(self: unknown, args: unknown[], { isStyleDeclared }: Library): Way {
  if (args.length === 0) return 'uncalled';
  if (isStyleDeclared || args.at(-1) !== self || !isGenerator(args.at(-2))) return 'lent';
  return args.length === 2 ? 'middleware' : 'param';
}

function isContext(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'req' in value && 'app' in value;
}

/** `co(fn)` and `co.wrap(fn)` take an async function too, but only since co 4. */
function wayOfCo(frames: Frame[]): Way {
  const [first, second, third] = frames.filter(({ file }) => file).map(({ name }) => name);
  if (first === 'createPromise') return 'co';
  if (second !== 'co') return 'library';
  return third === 'toPromise' ? 'uncalled' : 'co';
}

/** Follows the result up through each plain function that returns it at once. */
function callInProject(frames: Frame[]): Call {
  let isMapped = false;
  for (const frame of frames) {
    if (!frame.file && frame.name === 'map') {
      isMapped = true;
      continue;
    }
    const source = sources.get(frame.file);
    if (!source) return { way: 'library' };
    const role = source.roleOfCall(frame);
    if (role?.is === 'returned') continue;
    if (role && 'yieldAt' in role) {
      return { way: isMapped ? 'parallel' : role.is, yieldId: source.firstYield + role.yieldAt };
    }
    return { way: role && !isMapped ? 'co' : 'held' };
  }
  return { way: 'held' };
}

/** What is amiss with the code that takes a generator's first step, if anything. */
export function startFrom(frames: Frame[], library: Library): Way | undefined {
  const starter = frames.find(({ file }) => file);
  if (!starter) return 'stepped';
  const name = packageOf(starter.file);
  if (name === 'co' || library.isLibrary(starter.file)) return undefined;
  if (name) return 'library';
  return sources.get(starter.file)?.delegatesAt(starter) ? undefined : 'stepped';
}

/** Whether the code that looks at a generator function may treat an async one otherwise. */
export function mayTellApart(frames: Frame[], library: Library): boolean {
  const asker = frames.find(({ file }) => file && !TYPE_TESTS.test(packageOf(file) ?? ''));
  return (
    !asker || !(library.isLibrary(asker.file) || INDIFFERENT.test(packageOf(asker.file) ?? ''))
  );
}
