import type { Entry } from '../entry';
import { upgradeOnerror } from '../recipes/koa-onerror';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-onerror@4', canStay: true },
  recipe: { apply: upgradeOnerror },
};
