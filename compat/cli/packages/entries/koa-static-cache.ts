import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 5, successor: 'koa-static-cache@5' },
};
