import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 5, successor: 'koa-views@8' },
};
