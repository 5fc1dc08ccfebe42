import type { Entry } from '../entry';
import { fromGzip } from '../recipes/koa-compress';

export const entry: Entry = {
  legacy: { successor: 'koa-compress@5' },
  recipe: fromGzip,
};
