import { container } from '../../analysis/models/routers';
import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-compose@4', isContainer: true },
  model: container,
};
