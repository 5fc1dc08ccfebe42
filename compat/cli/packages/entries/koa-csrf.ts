import type { Entry } from '../entry';
import { upgradeCsrf } from '../recipes/koa-csrf';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-csrf@3' },
  recipe: { apply: upgradeCsrf },
};
