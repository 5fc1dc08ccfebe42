import type { Entry } from '../entry';

export const entry: Entry = {
  // Version 0 is generator middleware, and version 1 moves and copies files with generators.
  // Version 1 checks by other rules, and nothing follows it, so either stays.
  legacy: { instead: 'a validator for Koa 2 or later, such as koa-parameter' },
};
