import { described } from '../describe';
import type { Entry } from '../entry';
import { recipe } from '../recipes/co-body';

export const entry: Entry = {
  // Its old releases give thunks, which await does not run.
  legacy: { until: 4, successor: 'co-body@6', canStay: true },
  model: described(({ since }) =>
    since(4)
      ? { kinds: { exports: { call: 'promise', methods: { promise: 'form json text' } } } }
      : undefined,
  ),
  recipe,
};
