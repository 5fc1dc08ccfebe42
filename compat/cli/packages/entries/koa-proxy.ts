import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 1, successor: 'koa-proxy@1.0.0-alpha.3' },
};
