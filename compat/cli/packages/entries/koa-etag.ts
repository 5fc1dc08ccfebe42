import type { Entry } from '../entry';
import { sameCall } from '../recipes/same-call';

export const entry: Entry = {
  legacy: { until: 3, successor: '@koa/etag@5' },
  recipe: sameCall('@koa/etag', '^5.0.2'),
};
