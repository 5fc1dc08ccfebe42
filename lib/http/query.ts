import querystring, { type ParsedUrlQuery, type ParsedUrlQueryInput } from 'node:querystring';
import { URLSearchParams } from 'node:url';
import type { Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace';

export function parseQuery(text: string, version: Version): ParsedUrlQuery {
  if (version === 3) return parseAsForm(text);
  // By default, keys after the thousandth would be dropped without a word.
  const query = querystring.parse(text, undefined, undefined, { maxKeys: 0 });
  if (trace && JSON.stringify(query) !== JSON.stringify(parseAsForm(text))) trace.differs('query');
  return query;
}

export function formatQuery(query: ParsedUrlQueryInput, version: Version): string {
  if (version === 3) return formatAsForm(query);
  const text = querystring.stringify(query);
  if (trace && text !== formatAsForm(query ?? {})) trace.differs('query');
  return text;
}

function parseAsForm(text: string): ParsedUrlQuery {
  const values = new Map<string, string | string[]>();
  for (const [key, value] of new URLSearchParams(text)) {
    const earlier = values.get(key);
    if (Array.isArray(earlier)) earlier.push(value);
    else values.set(key, earlier === undefined ? value : [earlier, value]);
  }
  // Unlike assignment, this makes `__proto__` an ordinary key.
  return Object.fromEntries(values);
}

function formatAsForm(query: ParsedUrlQueryInput): string {
  const params = new URLSearchParams();
  for (const [key, values] of Object.entries(query)) {
    for (const value of [values].flat()) {
      const isPrintable = ['string', 'number', 'boolean'].includes(typeof value);
      params.append(key, isPrintable ? String(value) : '');
    }
  }
  return params.toString();
}
