import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-static';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-static@5' },
  recipe,
};
