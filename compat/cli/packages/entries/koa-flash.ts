import type { Entry } from '../entry';

export const entry: Entry = {
  // It has no successor, so it stays.
  legacy: {},
};
