import { parse as parseContentType } from 'content-type';
import type { Behaviours, Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace/index';
import { mimeTypes, olderMimeTypes, typeIs } from '../libraries';

/** The types that bodies get by default, so that most apps never build the full table. */
const COMMON = new Map([
  ['json', 'application/json; charset=utf-8'],
  ['html', 'text/html; charset=utf-8'],
  ['text', 'text/plain; charset=utf-8'],
  ['bin', 'application/octet-stream'],
]);

/** The Content-Type for a MIME type or a file extension, or false if it is not known. */
export function contentTypeFor(name: string, version: Version): string | false {
  const common = COMMON.get(name);
  if (common) return common;
  if (version === 3) return mimeTypes().contentType(name);

  const type = olderMimeTypes().contentType(name);
  if (trace && type !== mimeTypes().contentType(name)) trace.differs('mimeTypes');
  return type;
}

export function withoutParameters(header: unknown): string {
  return header ? String(header).split(';', 1)[0]! : '';
}

/** The answer of `is(...args)` for a Content-Type header. */
export function matchType(
  header: string,
  args: (string | string[])[],
  behaviours: Behaviours,
): string | false {
  const type = typeIs().is(header);
  if (!type) return false;
  const offers = !args[0] ? [] : Array.isArray(args[0]) ? args[0] : (args as string[]);
  const match = firstMatch(type, offers, behaviours.mimeTypes);
  if (trace && match !== firstMatch(type, offers, 3)) trace.differs('mimeTypes');

  if (!match || behaviours.typeMatching === 3 || header === type || isWellFormed(header))
    return match;
  trace?.differs('typeMatching');
  return false;
}

/** A pattern is answered with the type that fits it, and any other offer with itself. */
function firstMatch(type: string, offers: string[], table: Version): string | false {
  if (offers.length === 0) return type;
  const offer = offers.find((each) => fits(type, typeNamed(each, table)));
  if (offer === undefined) return false;
  return offer.startsWith('+') || offer.includes('*') ? type : offer;
}

/** A body parser asks about several exact types for each request, and those need no parsing. */
function fits(type: string, pattern: string | false): boolean {
  return pattern && pattern.includes('*') ? typeIs().match(pattern, type) : pattern === type;
}

function typeNamed(offer: string, table: Version): string | false {
  const isExtension = typeof offer === 'string' && !/^\+|\/|^urlencoded$|^multipart$/.test(offer);
  return isExtension && table !== 3 ? olderMimeTypes().lookup(offer) : typeIs().normalize(offer);
}

function isWellFormed(header: string): boolean {
  try {
    parseContentType(header);
    return true;
  } catch {
    return false;
  }
}
