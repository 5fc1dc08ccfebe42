import type { Entry } from '../entry';
import { sameCall } from '../recipes/same-call';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-favicon@2' },
  recipe: sameCall('koa-favicon', '^2.1.0'),
};
