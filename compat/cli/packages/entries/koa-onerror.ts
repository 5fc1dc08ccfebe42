import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-onerror@4', canStay: true },
};
