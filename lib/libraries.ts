/* eslint-disable @typescript-eslint/no-require-imports -- `import` would load them all at once */
import { lazy } from '../compat/lazy';

// The libraries that many apps never need. Each is loaded by its first use.

export const accepts = lazy((): typeof import('accepts') => require('accepts'));
export const contentDisposition = lazy((): typeof import('content-disposition') =>
  require('content-disposition'),
);
export const contentType = lazy((): typeof import('content-type') => require('content-type'));
export const cookies: () => typeof import('cookies') = lazy(() => require('cookies'));
export const debug = lazy(() => (require('debug') as typeof import('debug'))('koa:application'));
export const encodeUrl = lazy((): typeof import('encodeurl') => require('encodeurl'));
export const escapeHtml = lazy((): typeof import('escape-html') => require('escape-html'));
export const fresh = lazy((): typeof import('fresh') => require('fresh'));
export const httpErrors = lazy((): typeof import('http-errors') => require('http-errors'));
export const mimeTypes = lazy((): typeof import('mime-types') => require('mime-types'));
export const nodeAssert: () => typeof import('node:assert') = lazy(() => require('node:assert'));
export const olderMimeTypes = lazy((): typeof import('mime-types') => require('mime-types2'));
export const typeIs = lazy((): typeof import('type-is') => require('type-is'));
export const vary = lazy((): typeof import('vary') => require('vary'));
