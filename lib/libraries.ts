/* eslint-disable @typescript-eslint/no-require-imports -- `import` would run them all at once */
import { lazy } from './lazy';
import { readAhead } from './read-ahead';

// The libraries that are slow to run: three tables of MIME types, and node:crypto. As plain
// imports they would add half again to the load time. None needs the disk after start-up.

type MimeTypes = typeof import('mime-types');

export const accepts = readAhead<typeof import('accepts')>('accepts', () => require('accepts'));
export const cookies: () => typeof import('cookies') = readAhead('cookies', () =>
  require('cookies'),
);
export const mimeTypes = readAhead<MimeTypes>('mime-types', () => require('mime-types'));
export const olderMimeTypes = readAhead<MimeTypes>('mime-types2', () => require('mime-types2'));
export const typeIs = readAhead<typeof import('type-is')>('type-is', () => require('type-is'));

export const nodeAssert: () => typeof import('node:assert') = lazy(() => require('node:assert'));

export const debug = lazy(() => (require('debug') as typeof import('debug'))('koa:application'));
if (process.env.DEBUG) debug();
