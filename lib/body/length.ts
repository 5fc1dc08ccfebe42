import type { Blob } from 'node:buffer';
import type { Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace/index';
import { kindOf, toJson } from './kinds';

/** The size of a body in bytes, where that can be known before it is sent. */
export function lengthOf(body: unknown, version: Version): number | undefined {
  switch (body ? kindOf(body) : 'none') {
    case 'text':
    case 'bytes':
      return Buffer.byteLength(body as string);
    case 'json':
      return Buffer.byteLength(toJson(body));
    case 'blob':
      return (body as Blob).size;
    case 'web stream':
    case 'response':
      // Koa 3 measures these as JSON. No client is told so, but it is what keeps koa-compress
      // from sending them as JSON.
      if (version === 3) return Buffer.byteLength(toJson(body));
      trace?.differs('headLength');
      return undefined;
    default:
      return undefined;
  }
}
