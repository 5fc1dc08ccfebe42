import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 4, successor: 'koa-pug@5', canStay: true },
};
