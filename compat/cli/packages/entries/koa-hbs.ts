import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 1, successor: 'koa-hbs@1' },
};
