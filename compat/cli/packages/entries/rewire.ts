import { rewire } from '../../analysis/models/rewiring';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ from, facts }) => rewire(from.name, facts.loads),
};
