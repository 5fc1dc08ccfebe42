import type { Entry } from '../entry';
import { upgradeBasicAuth } from '../recipes/koa-basic-auth';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-basic-auth@4' },
  recipe: { apply: upgradeBasicAuth },
};
