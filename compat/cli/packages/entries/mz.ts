import { DNS_METHODS, FILE_METHODS } from '../../analysis/models/builtins';
import { described } from '../describe';
import type { Entry } from '../entry';

const MODULES: Record<string, string> = {
  child_process: 'exec execFile',
  crypto: 'pbkdf2 randomBytes',
  dns: DNS_METHODS,
  fs: `${FILE_METHODS} close exists fstat read write`,
  zlib: 'deflate gunzip gzip inflate unzip',
};

export const entry: Entry = {
  givesPromises: true,
  subpaths: Object.keys(MODULES),
  model: described(({ subpath }) =>
    subpath
      ? { hasCallbacks: true, kinds: { exports: { methods: { promise: MODULES[subpath]! } } } }
      : undefined,
  ),
};
