import contentDisposition from 'content-disposition';
import { extname } from 'node:path';
import { inspect } from 'node:util';
import statuses from 'statuses';
import vary from 'vary';
import { trace } from '../compat/trace';
import { assignBody } from './body/assign';
import { lengthOf } from './body/length';
import { isWritable } from './http/connection';
import { keepOneFraming } from './http/framing';
import { headerFields, headerValue, traceRead, traceWrite } from './http/headers';
import { contentTypeFor, matchType, withoutParameters } from './http/media-types';
import { redirect, referrerOnSite } from './http/redirect';
import { assertStatus, phraseOf } from './http/status';
import { isBefore } from './modes';
import type Application from './types/application';
import type { Response } from './types/internal';
import type { HeaderValue } from './types/response';

/** What every `ctx.response` inherits, through its app's `response`. */
const response: Application.BaseResponse & ThisType<Response> & { [inspect.custom](): unknown } = {
  get status() {
    return this.res.statusCode;
  },

  set status(status) {
    if (this.headerSent) return;
    assertStatus(status, this.app.behaviours.unknownStatus);
    this._explicitStatus = true;
    this.res.statusCode = status;
    if (!(this.req.httpVersionMajor >= 2)) this.res.statusMessage = phraseOf(status)!;
    if (statuses.empty[status] && this.body) this.body = null;
  },

  get message() {
    // Node warns when HTTP/2, which has no reason phrases, is asked for one.
    const stated = this.req.httpVersionMajor >= 2 ? '' : this.res.statusMessage;
    return stated || phraseOf(this.status)!;
  },

  set message(message) {
    this.res.statusMessage = message;
  },

  get body() {
    return this._body;
  },

  set body(body) {
    assignBody(this, body);
  },

  get length() {
    const stated = header(this, 'Content-Length');
    if (stated !== undefined) return Number.parseInt(stated as string, 10) || 0;
    return lengthOf(this.body, this.app.behaviours)!;
  },

  set length(length) {
    if (this.has('transfer-encoding') && !isBefore(2, 'chunkedLength', this.app.behaviours)) return;
    this.set('Content-Length', length);
  },

  get type() {
    return withoutParameters(header(this, 'Content-Type'));
  },

  set type(name) {
    const type = contentTypeFor(name, this.app.behaviours);
    if (type) this.set('Content-Type', type);
    else this.remove('Content-Type');
  },

  is(...types: (string | string[])[]) {
    const { type, app } = this;
    const match = matchType(type, types, app.behaviours);
    // Asked for nothing in particular, Koa 1 gives the type as it was written.
    if (types[0] || !type || type === match) return match;
    return isBefore(2, 'typeMatching', app.behaviours) ? type : match;
  },

  get lastModified(): Date {
    const date = header(this, 'Last-Modified');
    return (date ? new Date(date as string) : undefined)!;
  },

  set lastModified(date: Date | string) {
    this.set('Last-Modified', (typeof date === 'string' ? new Date(date) : date).toUTCString());
  },

  get etag() {
    return this.get('ETag');
  },

  set etag(tag) {
    this.set('ETag', /^(?:W\/)?"/.test(tag) ? tag : `"${tag}"`);
  },

  get header() {
    // An imitation of `res` may keep its headers where Node once did.
    return this.res.getHeaders?.() ?? (this.res as { _headers?: object })._headers ?? {};
  },

  get headers() {
    return this.header;
  },

  get(field) {
    const value = header(this, field) as string;
    if (value) traceRead(this, field);
    return value || value === '' || !isBefore(3, 'missingHeader', this.app.behaviours) ? value : '';
  },

  has(field) {
    return this.res.hasHeader ? this.res.hasHeader(field) : field.toLowerCase() in this.header;
  },

  set(field: string | Record<string, HeaderValue>, value?: HeaderValue) {
    if (this.headerSent || !field) return;
    const version = this.app.behaviours.headerValues;
    if (typeof field === 'string') {
      this.res.setHeader(
        field,
        typeof value === 'string' ? value : headerValue(field, value, version),
      );
      traceWrite(this, field, value, version);
    } else {
      for (const [name, each] of headerFields(field, version)) this.set(name, each as HeaderValue);
    }
  },

  append(field, value) {
    traceRead(this, field);
    const earlier = header(this, field);
    this.set(field, earlier ? [earlier, value].flat() : value);
  },

  remove(field) {
    if (!this.headerSent) this.res.removeHeader(field);
  },

  vary(field) {
    traceRead(this, 'Vary');
    if (!this.headerSent) vary(this.res, field);
  },

  redirect(url, fallback) {
    redirect(this, url, fallback);
  },

  back(fallback) {
    const url = referrerOnSite(this.ctx) || fallback || '/';
    // To `redirect`, that one word is not a URL.
    this.redirect(url === 'back' ? './back' : url);
  },

  attachment(filename, options) {
    const { type: before, app } = this;
    if (filename && !(this.has('Content-Type') && app.behaviours.attachmentType === 3)) {
      this.type = extname(filename);
      if (before && this.type !== before) trace?.differs('attachmentType');
    }
    this.set('Content-Disposition', contentDisposition(filename, options));
  },

  get socket() {
    // A pipelined response has no socket until its turn comes.
    return this.res?.socket ?? this.req.socket;
  },

  get headerSent() {
    return this.res.headersSent;
  },

  get writable() {
    return isWritable(this.res);
  },

  flushHeaders() {
    this._flushed = true;
    keepOneFraming(this.res);
    this.res.flushHeaders();
  },

  toJSON() {
    return { status: this.status, message: this.message, header: this.header };
  },

  inspect() {
    return this.res ? { ...this.toJSON(), body: this.body } : undefined;
  },

  [inspect.custom]() {
    return this.inspect();
  },
};

/** A header as Node holds it, whatever the mode says of a missing one. */
function header(response: Response, field: string): HeaderValue | undefined {
  const { res } = response;
  return res.getHeader ? res.getHeader(field) : response.header[field.toLowerCase()];
}

export = response as Application.BaseResponse;
