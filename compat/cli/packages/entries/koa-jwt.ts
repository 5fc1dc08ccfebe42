import type { Entry } from '../entry';
import { upgradeJwt } from '../recipes/koa-jwt';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-jwt@4' },
  recipe: { apply: upgradeJwt },
};
