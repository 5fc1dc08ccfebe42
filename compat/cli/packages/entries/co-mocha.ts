import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { runsTests: true, canStay: true },
};
