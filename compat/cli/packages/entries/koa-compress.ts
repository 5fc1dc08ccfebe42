import type { Entry } from '../entry';
import { fromCompress } from '../recipes/koa-compress';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-compress@5' },
  recipe: fromCompress,
};
