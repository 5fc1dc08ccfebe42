import { AssertionError } from 'node:assert';
import type { OutgoingHttpHeader } from 'node:http';
import type { Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace';

const SINGLE = /^content-(?:type|length)$/i;

/** What `res.setHeader` is given for a value that is not a string. */
export function headerValue(field: string, value: unknown, version: Version): OutgoingHttpHeader {
  const isList = Array.isArray(value);
  if (version !== 3) {
    const isSame = isList && !SINGLE.test(field) && value.every((item) => typeof item === 'string');
    if (!isSame) trace?.differs('headerValues');
    return isList ? value.map(String) : String(value);
  }
  if (!isList || !SINGLE.test(field)) return value as OutgoingHttpHeader;
  if (value.length === 1) return value[0] as OutgoingHttpHeader;
  throw new AssertionError({ message: `${field} must contain exactly one value` });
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
