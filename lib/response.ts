import contentDisposition from 'content-disposition';
import { extname } from 'node:path';
import { inspect } from 'node:util';
import statuses from 'statuses';
import vary from 'vary';
import { trace } from '../compat/trace/index';
import type Application from './types/application';
import { assignBody } from './body/assign';
import { lengthOf } from './body/length';
import { isWritable } from './http/connection';
import { keepOneFraming } from './http/framing';
import { headerFields, headerValue, traceRead, traceWrite } from './http/headers';
import { contentTypeFor, matchType, withoutParameters } from './http/media-types';
import { redirect, referrerOnSite } from './http/redirect';
import { assertStatus, phraseOf } from './http/status';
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
    return lengthOf(this.body, this.app.behaviours.headLength)!;
  },

  set length(length) {
    const { chunkedLength } = this.app.behaviours;
    if ((chunkedLength !== 1 || trace) && this.has('transfer-encoding')) {
      if (chunkedLength !== 1) return;
      trace?.differs('chunkedLength');
    }
    this.set('Content-Length', length);
  },

  get type() {
    return withoutParameters(header(this, 'Content-Type'));
  },

  set type(name) {
    const type = contentTypeFor(name, this.app.behaviours.mimeTypes);
    if (type) this.set('Content-Type', type);
    else this.remove('Content-Type');
  },

  is(...types: (string | string[])[]) {
    const { type, app } = this;
    const match = matchType(type, types, app.behaviours);
    if (types[0] || !type || app.behaviours.typeMatching !== 1) return match;
    if (type !== match) trace?.differs('typeMatching');
    return type;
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
    if (trace && value) traceRead(this, field);
    if (value || this.app.behaviours.missingHeader === 3) return value;
    if (value !== '') trace?.differs('missingHeader');
    return '';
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
      if (trace && version !== 3) traceWrite(this, field, value);
    } else {
      for (const [name, each] of headerFields(field, version)) this.set(name, each as HeaderValue);
    }
  },

  append(field, value) {
    if (trace) traceRead(this, field);
    const earlier = header(this, field);
    this.set(field, earlier ? [earlier, value].flat() : value);
  },

  remove(field) {
    if (!this.headerSent) this.res.removeHeader(field);
  },

  vary(field) {
    if (trace) traceRead(this, 'Vary');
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
    const hasType = this.has('Content-Type');
    if (filename && !(hasType && this.app.behaviours.attachmentType === 3)) {
      const before = this.type;
      this.type = extname(filename);
      if (hasType && this.type !== before) trace?.differs('attachmentType');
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
