import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-send';

export const entry: Entry = {
  // Before version 4, it gives a generator function, which await does not run.
  legacy: { until: 4, successor: 'koa-send@5', canStay: true },
  recipe,
};
