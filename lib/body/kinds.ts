import { Buffer } from 'node:buffer';
import { codedError } from '../../compat/errors';

export type BodyKind =
  'none' | 'text' | 'bytes' | 'stream' | 'web stream' | 'blob' | 'response' | 'json';

export function kindOf(body: unknown): BodyKind {
  if (body == null) return 'none';
  if (typeof body === 'string') return 'text';
  if (body instanceof Buffer) return 'bytes';
  const { pipe, [Symbol.toStringTag]: tag } = body as {
    pipe?: unknown;
    [Symbol.toStringTag]?: string;
  };
  if (typeof pipe === 'function') return 'stream';
  // The tags, because the first touch of the global `Response` loads all of Node's fetch.
  switch (tag) {
    case 'ReadableStream':
      return 'web stream';
    case 'Blob':
    case 'File':
      return 'blob';
    case 'Response':
      return 'response';
    default:
      return 'json';
  }
}

/** Whether it is an async iterable, and not data for JSON that can also be iterated. */
export function givesChunks(body: unknown): body is AsyncIterable<unknown> {
  const source = body as Partial<AsyncIterableIterator<unknown>> & { toJSON?: unknown };
  if (typeof source[Symbol.asyncIterator] !== 'function') return false;
  if (typeof source.toJSON === 'function' || Array.isArray(source)) return false;
  if (typeof source.next === 'function' || !isPlain(source)) return true;
  return Object.values(source).every((value) => typeof value === 'function');
}

/** Not by `Object.prototype`, of which each realm has its own. */
function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

export function toJson(body: unknown): string {
  const json: string | undefined = JSON.stringify(body);
  if (json !== undefined) return json;
  throw codedError(
    'KOEXIST_INVALID_BODY',
    `ctx.body is of type ${typeof body}, and has no JSON form.\n` +
      'Set it to a string, Buffer, stream or JSON value. If it is a thunk, yield it first.',
  );
}
