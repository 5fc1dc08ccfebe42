import { co } from '../../analysis/models/co';
import { co3 } from '../../analysis/models/coroutines';
import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 4, instead: 'async functions', canStay: true },
  // Before version 4, co gave a thunk and took only generators.
  model: ({ from: { major = 4 }, facts }) => (major >= 4 ? co(facts) : co3(facts)),
};
