import { Loader } from '../../analysis/models/loaders';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ from, facts }) => new Loader(from.name, facts.loads),
};
