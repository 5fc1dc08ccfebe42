import { inspect } from 'node:util';
import { codedError } from '../../compat/errors';

const INSTEAD = new Map([
  ['path', 'Use url.'],
  ['query', 'Put the query string in url.'],
  ['cookies', 'Put them in headers.cookie.'],
  ['header', 'Use headers.'],
  ['body', 'Use payload, which the app parses for itself.'],
]);

export function invalid(message: string): Error {
  return codedError('KOEXIST_INVALID_OPTION', message);
}

export function expected(subject: string, wanted: string, value: unknown): Error {
  const shown = inspect(value, { depth: -1, maxStringLength: 60, breakLength: Infinity });
  return invalid(`${subject} must be ${wanted}, not ${shown}.`);
}

/** True of an object whose content is its properties: not an array, a Map, a promise and so on. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function checkRecord(name: string, value: unknown): void {
  if (value !== undefined && !isRecord(value)) {
    throw expected(`The ${name} option`, 'a plain object', value);
  }
}

export function checkOptions(caller: string, options: unknown, valid: readonly string[]): void {
  if (!isRecord(options)) {
    throw expected(`The options of ${caller}()`, "an object, such as { url: '/' }", options);
  }
  const unknown = Object.keys(options).find((name) => !valid.includes(name));
  if (unknown === undefined) return;

  const instead =
    INSTEAD.get(unknown) ??
    (valid.includes('context')
      ? `To set ctx.${unknown}, use { context: { ${unknown} } }.`
      : undefined);
  const advice = [instead, `The options are ${valid.join(', ')}.`].filter(Boolean).join(' ');
  throw invalid(`${caller}() has no option "${unknown}". ${advice}`);
}

export function hasMethod<Name extends PropertyKey>(
  value: unknown,
  name: Name,
): value is Record<Name, (...args: unknown[]) => unknown> {
  return typeof Object(value)[name] === 'function';
}
