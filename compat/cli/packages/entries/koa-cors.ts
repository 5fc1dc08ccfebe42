import type { Entry } from '../entry';
import { upgradeCors } from '../recipes/koa-cors';

export const entry: Entry = {
  legacy: { successor: '@koa/cors@5' },
  recipe: { apply: upgradeCors },
};
