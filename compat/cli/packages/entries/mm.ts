import { mm } from '../../analysis/models/doubles';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ from }) => mm(from.major),
};
