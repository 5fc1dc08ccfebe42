import { parse as parseContentType } from 'content-type';
import mimeTypes from 'mime-types';
import olderMimeTypes from 'mime-types2';
import typeIs from 'type-is';
import type { Behaviours, Version } from '../../compat/behaviours';
import { byVersion, isBefore } from '../modes';

/** The types that bodies get by default, which every mode spells alike. */
const COMMON = new Map([
  ['json', 'application/json; charset=utf-8'],
  ['html', 'text/html; charset=utf-8'],
  ['text', 'text/plain; charset=utf-8'],
  ['bin', 'application/octet-stream'],
]);

/** The Content-Type for a MIME type or a file extension, or false if it is not known. */
export function contentTypeFor(name: string, behaviours: Behaviours): string | false {
  return (
    COMMON.get(name) ??
    byVersion('mimeTypes', behaviours, (version) =>
      (version === 3 ? mimeTypes : olderMimeTypes).contentType(name),
    )
  );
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
  const type = typeIs.is(header);
  if (!type) return false;
  const offers = !args[0] ? [] : Array.isArray(args[0]) ? args[0] : (args as string[]);
  const match = byVersion('mimeTypes', behaviours, (table) => firstMatch(type, offers, table));
  if (!match || header === type || isWellFormed(header)) return match;
  return isBefore(3, 'typeMatching', behaviours) ? false : match;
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
  return pattern && pattern.includes('*') ? typeIs.match(pattern, type) : pattern === type;
}

function typeNamed(offer: string, table: Version): string | false {
  const isExtension = typeof offer === 'string' && !/^\+|\/|^urlencoded$|^multipart$/.test(offer);
  return isExtension && table !== 3 ? olderMimeTypes.lookup(offer) : typeIs.normalize(offer);
}

function isWellFormed(header: string): boolean {
  try {
    parseContentType(header);
    return true;
  } catch {
    return false;
  }
}
