import type { Entry } from '../entry';
import { upgradeRequest } from '../recipes/co-request';

export const entry: Entry = {
  // Its old releases give thunks, which await does not run.
  legacy: { until: 1, successor: 'co-request@1', canStay: true },
  recipe: { apply: upgradeRequest },
};
