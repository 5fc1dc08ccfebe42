import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-body-parser';

export const entry: Entry = {
  legacy: { successor: 'koa-bodyparser@4' },
  recipe,
};
