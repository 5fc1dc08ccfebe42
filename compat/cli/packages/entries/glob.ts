import { globber } from '../../analysis/models/paths';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ from, facts }) => globber(from.name, facts.loads),
};
