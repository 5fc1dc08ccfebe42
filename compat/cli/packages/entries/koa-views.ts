import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-views';

export const entry: Entry = {
  legacy: { until: 5, successor: 'koa-views@8' },
  recipe,
};
