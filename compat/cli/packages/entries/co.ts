import { co } from '../../analysis/models/co';
import type { Entry } from '../entry';

export const entry: Entry = {
  // Before version 4, co gave a thunk and took only generators.
  model: ({ from: { major = 4 }, facts }) => (major >= 4 ? co(facts) : undefined),
};
