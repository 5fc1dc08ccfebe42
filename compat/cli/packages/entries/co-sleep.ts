import type { Entry } from '../entry';
import { recipe } from '../recipes/co-sleep';

export const entry: Entry = {
  legacy: { instead: 'setTimeout from node:timers/promises', canStay: true },
  recipe,
};
