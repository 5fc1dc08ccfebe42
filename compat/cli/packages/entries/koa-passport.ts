import type { Entry } from '../entry';
import { upgradePassport } from '../recipes/koa-passport';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-passport@4' },
  recipe: { apply: upgradePassport },
};
