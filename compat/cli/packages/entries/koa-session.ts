import type { Entry } from '../entry';
import { upgradeSession } from '../recipes/koa-session';

export const entry: Entry = {
  legacy: { until: 5, successor: 'koa-session@7' },
  recipe: { apply: upgradeSession },
};
