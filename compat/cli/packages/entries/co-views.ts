import type { Entry } from '../entry';
import { recipe } from '../recipes/co-views';

export const entry: Entry = {
  // Its old releases give thunks, which await does not run.
  legacy: { until: 2, successor: 'co-views@2', canStay: true },
  recipe,
};
