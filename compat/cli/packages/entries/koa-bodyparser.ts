import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-bodyparser';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-bodyparser@4' },
  recipe,
};
