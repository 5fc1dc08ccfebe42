import { container } from '../../analysis/models/routers';
import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-mount@4', isContainer: true },
  model: container,
};
