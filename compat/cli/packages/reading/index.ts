import { entryFor, isLegacy } from '..';
import { functionOf, type Fn } from '../../analysis/flow/functions';
import { Generated } from '../../analysis/flow/pending';
import { NOTHING, Primitive, type Value } from '../../analysis/flow/value';
import { CONTEXT_NAME, NEXT_NAME } from '../../analysis/models/context';
import { Exported, type Export, type Step } from '../../analysis/models/exported';
import { GIVES_PROMISE } from '../../analysis/models/library';
import { Made } from '../../analysis/models/containers';
import { Routes } from '../../analysis/models/routers';
import type { Style } from '../../analysis/wiring';
import { groupBy } from '../../collections';
import { loadedFiles } from './files';
import { ask, type Answer } from './question';

/** Either the answer, or why there is none. The doubt completes "… because". */
export type Reading<Result> = { result: Result } | { doubt: string };

/** How many packages deep an export is followed, where each hands on another's. */
const DEEPEST = 3;
const NOT_INSTALLED = { doubt: 'it is not installed' };
const COMPILED_GENERATOR = /[rR]egenerator\w*(\(\)|\.default)?\.m(ark)?\(|\b__generator\(/;
const COMPILED_ASYNC = /asyncToGenerator|__awaiter/;
const COMPUTED_IMPORT = /\b(require|import)\s*\((?!\s*['"][^'"]*['"]\s*\))|\beval\(|new Function\(/;
/** A generator, alone or among others. */
const PROBE = 'function* () {} || [function* () {}]';
const TESTS_KIND = /generator|^is-type-of$/;

/** The style of the middleware that an export is, or that calling it gives. */
export function middlewareStyle(exported: Export, depth = 0): Reading<Style> {
  const { from, steps } = exported;
  if (entryFor(from.name).legacy && from.major !== undefined) {
    return { result: isLegacy(from) ? 'generator' : 'async' };
  }
  // Koa's own scope was begun after Koa 2.
  if (from.name.startsWith('@koa/')) return { result: 'async' };
  if (!from.folder) return NOT_INSTALLED;
  if (depth > DEEPEST) return { doubt: 'it comes through too many packages' };

  const answer = ask(exported, [steps ?? []], 'unknown, unknown, unknown');
  const values = steps ? answer.values.filter((value) => !isData(value)) : [];
  const readings = values.map((value) => styleOf(value, depth));
  const styles = new Set(readings.flatMap((read) => (read && 'result' in read ? read.result : [])));
  if (styles.size > 1) return { doubt: 'it may give middleware of either style' };
  if (styles.has('generator')) return { result: 'generator' };
  if (answer.gap) return { doubt: answer.gap };

  const isFollowed = readings.length > 0 && readings.every((read) => read && 'result' in read);
  // A bundler's way of exporting can hide the way to a function, though not the function itself.
  const isAllInSight = !answer.texts.some((text) => COMPUTED_IMPORT.test(text));
  const isModern = styles.has('async') || (isAllInSight && answer.functions.some(isMiddleware));
  if (isFollowed || (isModern && !mayHaveGenerators(answer))) return { result: 'async' };
  return { doubt: 'its code does not show what it gives' };
}

/** Whether all that an export can be is a generator function itself, and no wrapper around one. */
export function isBareGenerator(exported: Export): boolean {
  const { from, steps } = exported;
  if (!steps) return !from.folder && entryFor(from.name).legacy !== undefined;
  const values = ask(exported, [steps], 'unknown, unknown, unknown').values.filter(
    (value) => !isData(value),
  );
  return values.length > 0 && values.every((value) => functionOf(value)?.isGenerator);
}

/** The aliases of the packages that give an app's `use` a generator, where these are called with it. */
export function addingGenerators(called: Iterable<Value>): Set<string> {
  const readable = [...called]
    .filter((value) => value instanceof Exported)
    .filter(({ steps }) => steps);
  // A package is read once, however many of its functions are handed the app.
  const entries = groupBy(readable, ({ from, subpath }) => `${from.folder}/${subpath}`);
  return new Set([...entries.values()].filter(addsGenerators).map(([first]) => first!.from.alias));
}

function addsGenerators(exports: Export[]): boolean {
  const exported = exports[0]!;
  const { texts } = loadedFiles(exported.from.folder!, exported.subpath);
  if (![...texts.values()].some((text) => text.includes('.use('))) return false;

  const ways = exports.map(({ steps }): Step[] => [...steps!, '()']);
  const { given } = ask(exported, ways, '{ use(middleware) { return this; } }, unknown');
  return given
    .flatMap(({ params }) => params[0]!.cell.values)
    .map((value) => styleOf(value, 0))
    .some((read) => read && 'result' in read && read.result === 'generator');
}

/** Whether calling an export steps, `yield*`s or tests for the generators that it is given. */
export function needsGenerators(exported: Export): Reading<boolean> {
  const { from, steps } = exported;
  if (!from.folder) return NOT_INSTALLED;
  if (!steps) return { doubt: 'the way to it could not be followed' };

  const { given, gap } = ask(exported, [[...steps, '()']], `${PROBE}, `.repeat(3));
  const uses = given.flatMap((fn) => fn.uses);
  const exits = [
    ...uses.flatMap((use) => (use.kind === 'escape' ? use.exit : [])),
    ...given.flatMap(({ body }) => body!.objectExit ?? []),
  ];
  const needs =
    uses.some(({ kind }) => kind === 'iterate' || kind === 'yield') ||
    uses.some((use) => use.kind === 'handler' && use.registration.host.objection()) ||
    given.some(({ body }) => body!.waiters.some(({ kind }) => kind === 'yield*')) ||
    exits.some((exit) => exit.how.endsWith('looked at') || TESTS_KIND.test(exit.package ?? ''));
  if (needs) return { result: true };
  if (uses.length === 0) return { doubt: gap ?? 'its code does not show what it does with them' };
  const doubt = gap ?? (exits[0] && `what it is given ${exits[0].how}`);
  return doubt ? { doubt } : { result: false };
}

function isData(value: Value): boolean {
  return value === NOTHING || value instanceof Primitive || value.isTracer;
}

function styleOf(value: Value, depth: number): Reading<Style> | undefined {
  if (value instanceof Exported) return middlewareStyle(value, depth + 1);
  if (value instanceof Routes) return { result: value.router.style() ?? 'async' };
  if (value instanceof Made) return { result: value.style() ?? 'generator' };
  // What koa-convert gives.
  if (value === GIVES_PROMISE) return { result: 'async' };
  const fn = functionOf(value);
  if (!fn) return undefined;
  const givesGenerator = fn.returns.values.some(
    (result) => result instanceof Generated || functionOf(result)?.isGenerator,
  );
  if (fn.isGenerator || takesNext(fn) || givesGenerator) return { result: 'generator' };
  // A function that only hands its arguments on may hand them to a generator.
  return fn.isAsync || fn.isArrow || takesContext(fn) ? { result: 'async' } : undefined;
}

function takesNext({ params }: Fn): boolean {
  return NEXT_NAME.test(params[0]?.name ?? '');
}

function takesContext({ params, isGenerator }: Fn): boolean {
  const [first = '', second = ''] = params.map(({ name }) => name);
  return (
    !isGenerator && (CONTEXT_NAME.test(first) || (params.length === 2 && NEXT_NAME.test(second)))
  );
}

function isMiddleware(fn: Fn): boolean {
  return takesContext(fn) && NEXT_NAME.test(fn.params[1]?.name ?? '');
}

function mayHaveGenerators({ functions, texts }: Answer): boolean {
  return (
    functions.some((fn) => fn.body && (takesNext(fn) || fn.body.treatsThisAsContext)) ||
    texts.some((text) => COMPILED_GENERATOR.test(text) && !COMPILED_ASYNC.test(text))
  );
}
