import type { Entry } from '../entry';
import { sameCall } from '../recipes/same-call';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-json@2' },
  recipe: sameCall('koa-json', '^2.0.2'),
};
