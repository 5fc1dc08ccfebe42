import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-qs';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-qs@3', canStay: true },
  recipe,
};
