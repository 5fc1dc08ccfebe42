import type { Entry } from '../entry';
import { upgradeHelmet } from '../recipes/koa-helmet';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-helmet@5' },
  recipe: { apply: upgradeHelmet },
};
