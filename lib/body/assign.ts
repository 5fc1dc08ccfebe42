import { Buffer, type Blob } from 'node:buffer';
import { Readable } from 'node:stream';
import statuses from 'statuses';
import { trace } from '../../compat/trace';
import { closeIfUnframed } from '../http/unframed';
import { isBefore } from '../modes';
import type { Response as KoaResponse } from '../types/internal';
import { givesChunks, kindOf } from './kinds';
import { copyHead } from './response-head';
import { streamsOf } from './streams';

const LOOKS_LIKE_HTML = /^\s*</;
const JSON_TYPE = /\bjson\b/i;

/** Sets the body, with the status and headers that follow from it. */
export function assignBody(response: KoaResponse, body: unknown): void {
  const kind = kindOf(body);
  // At once, since middleware such as koa-compress takes all that is no Node stream for JSON.
  if (kind === 'json' && givesChunks(body)) return assignBody(response, Readable.from(body));

  const previous = response._body;
  response._body = body;
  if (trace) response._bodySetAt = new Error();

  if (kind === 'none') return clear(response, body === null);
  // Before anything that can throw, so that no stream is left open.
  if (kind === 'stream' || kind === 'web stream' || kind === 'response') {
    streamsOf(response).adopt(body);
    if (previous != null && previous !== body) response.remove('Content-Length');
  }
  if (!response._explicitStatus) response.status = 200;

  // Node looks a name up faster when it is in lower case already.
  const hasType = response.has('content-type');
  switch (kind) {
    case 'json':
      response.remove('content-length');
      if (!hasType || !keepsJsonType(response)) response.type = 'json';
      return;
    case 'text':
      if (!hasType) response.type = LOOKS_LIKE_HTML.test(body as string) ? 'html' : 'text';
      response.length = Buffer.byteLength(body as string);
      return;
    case 'bytes':
      if (!hasType) response.type = 'bin';
      response.length = (body as Buffer).length;
      return;
    case 'blob':
      if (!hasType) response.type = (body as Blob).type || 'bin';
      response.length = (body as Blob).size;
      return;
    default:
      if (!hasType) response.type = 'bin';
      if (kind === 'response') copyHead(body as Response, response);
  }
}

function clear(response: KoaResponse, isNull: boolean): void {
  if (!statuses.empty[response.status]) {
    const isJson = response.type === 'application/json';
    if (isJson && !isBefore(3, 'jsonNull', response.app.behaviours))
      return sendNullAsJson(response);
    response.status = 204;
  }
  if (isNull) response._explicitNullBody = true;
  response.remove('Content-Type');
  response.remove('Content-Length');
  response.remove('Transfer-Encoding');
  closeIfUnframed(response.res);
}

function sendNullAsJson(response: KoaResponse): void {
  response._body = 'null';
  if (response.has('Content-Length')) response.length = 'null'.length;
}

function keepsJsonType({ app, type }: KoaResponse): boolean {
  // For the usual type, only the charset could change.
  if (type === 'application/json') return app.behaviours.jsonType === 3;
  return JSON_TYPE.test(type) && !isBefore(3, 'jsonType', app.behaviours);
}
