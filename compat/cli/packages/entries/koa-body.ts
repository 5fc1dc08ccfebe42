import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-body';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-body@8' },
  recipe,
};
