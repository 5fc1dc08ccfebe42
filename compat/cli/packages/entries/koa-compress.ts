import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-compress@5' },
};
