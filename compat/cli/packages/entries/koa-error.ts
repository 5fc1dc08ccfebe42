import type { Entry } from '../entry';
import { upgradeError } from '../recipes/koa-error';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-error@3.1' },
  recipe: { apply: upgradeError },
};
