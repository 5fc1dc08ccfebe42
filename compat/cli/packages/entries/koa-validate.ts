import type { Entry } from '../entry';

export const entry: Entry = {
  // Version 0 is generator middleware, and version 1 moves and copies files with generators.
  legacy: { instead: 'a validator for Koa 2 or later, such as koa-parameter' },
};
