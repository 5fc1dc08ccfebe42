import type { Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace';
import { mimeTypes, olderMimeTypes } from '../libraries';

/** The types that bodies get by default, so that most apps never load the full table. */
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

export function withoutParameters(contentType: unknown): string {
  return contentType ? String(contentType).split(';', 1)[0]! : '';
}
