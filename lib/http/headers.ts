import type { OutgoingHttpHeader } from 'node:http';
import type { Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace';
import { assertionError } from '../errors/assertion-error';

const SINGLE = /^content-(?:type|length)$/i;

/** Under `koexist trace`, each response's fields whose values were turned into strings. */
const converted = new WeakMap<object, Set<string>>();

/** What `res.setHeader` is given for a value that is not a string. */
export function headerValue(field: string, value: unknown, version: Version): OutgoingHttpHeader {
  const isList = Array.isArray(value);
  if (version !== 3) {
    if (trace && (value === undefined || (isList && SINGLE.test(field))))
      trace.differs('headerValues');
    return isList ? value.map(String) : String(value);
  }
  if (!isList || !SINGLE.test(field)) return value as OutgoingHttpHeader;
  if (value.length === 1) return value[0] as OutgoingHttpHeader;
  throw assertionError(`${field} must contain exactly one value`);
}

/** A number is sent as its string is, so only code that reads it back can tell them apart. */
export function traceWrite(
  response: object,
  field: string,
  value: unknown,
  version: Version,
): void {
  if (!trace || version === 3) return;
  const fields = converted.get(response) ?? new Set();
  converted.set(response, fields);
  if ([value].flat().every((item) => typeof item === 'string')) fields.delete(field.toLowerCase());
  else fields.add(field.toLowerCase());
}

export function traceRead(response: object, field: string): void {
  if (trace && converted.get(response)?.has(field.toLowerCase())) trace.differs('headerValues');
}

/** The fields of `ctx.set({ … })`. Before Koa 3, inherited ones count too. */
export function headerFields(fields: object, version: Version): [string, unknown][] {
  const entries: [string, unknown][] = [];
  for (const field in fields) {
    if (!Object.hasOwn(fields, field)) {
      if (version === 3) continue;
      trace?.differs('headerValues');
    }
    entries.push([field, fields[field as keyof object]]);
  }
  return entries;
}
