import type { Entry } from '../entry';
import { upgradeGenericSession } from '../recipes/koa-generic-session';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-generic-session@2' },
  recipe: { apply: upgradeGenericSession },
};
