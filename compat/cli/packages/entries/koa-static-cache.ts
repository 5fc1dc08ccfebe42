import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-static-cache';

export const entry: Entry = {
  legacy: { until: 5, successor: 'koa-static-cache@5' },
  recipe,
};
