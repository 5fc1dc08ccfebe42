import { convert } from '../../analysis/models/koa';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ facts }) => convert(facts),
};
