import type { Entry } from '../entry';
import { sameCall } from '../recipes/same-call';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-conditional-get@3' },
  recipe: sameCall('koa-conditional-get', '^3.0.0'),
};
