import { proxyquire } from '../../analysis/models/rewiring';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ from, facts }) => proxyquire(from.name, facts.loads),
};
