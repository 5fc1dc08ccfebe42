import type { Entry } from '../entry';

export const entry: Entry = {
  // Its old releases give thunks, which await does not run.
  legacy: { until: 2, successor: 'co-views@2', canStay: true },
};
