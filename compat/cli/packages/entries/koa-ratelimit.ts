import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 4, successor: 'koa-ratelimit@6' },
};
