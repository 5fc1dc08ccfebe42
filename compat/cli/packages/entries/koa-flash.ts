import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: {},
};
