import { folderLoader } from '../../analysis/models/loaders';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ from, facts }) => folderLoader(from.name, facts.loads, { folderAt: 0, isDeep: true }),
};
