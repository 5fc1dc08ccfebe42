import type { Entry } from '../entry';
import { upgradePassport } from '../recipes/koa-passport';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-passport@6' },
  recipe: { apply: upgradePassport },
};
