import type { Entry } from '../entry';
import { sameCall } from '../recipes/same-call';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-response-time@2' },
  recipe: sameCall('koa-response-time', '^2.1.0'),
};
