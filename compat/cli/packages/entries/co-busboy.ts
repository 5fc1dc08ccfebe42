import type { Entry } from '../entry';
import { recipe } from '../recipes/co-busboy';

export const entry: Entry = {
  // Version 1 gave thunks until 1.4, and await does not run those.
  legacy: { until: 2, successor: 'co-busboy@2', canStay: true },
  recipe,
};
