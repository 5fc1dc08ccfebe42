import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { instead: 'setTimeout from node:timers/promises', canStay: true },
};
