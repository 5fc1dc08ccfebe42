import type { Blob } from 'node:buffer';
import type { Behaviours } from '../../compat/behaviours';
import { isBefore } from '../modes';
import { kindOf, toJson } from './kinds';

/** The size of a body in bytes, where that can be known before it is sent. */
export function lengthOf(body: unknown, behaviours: Behaviours): number | undefined {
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
      return isBefore(3, 'headLength', behaviours) ? undefined : Buffer.byteLength(toJson(body));
    default:
      return undefined;
  }
}
