import type { Entry } from '../entry';
import { upgradeKcors } from '../recipes/kcors';

export const entry: Entry = {
  legacy: { until: 2, successor: '@koa/cors@5' },
  recipe: { apply: upgradeKcors },
};
