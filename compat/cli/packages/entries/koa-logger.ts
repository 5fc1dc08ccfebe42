import type { Entry } from '../entry';
import { sameCall } from '../recipes/same-call';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-logger@4' },
  recipe: sameCall('koa-logger', '^4.0.0'),
};
