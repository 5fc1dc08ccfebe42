import type { Entry } from '../entry';
import { fromCompressor } from '../recipes/koa-compress';

export const entry: Entry = {
  legacy: { successor: 'koa-compress@5' },
  recipe: fromCompressor,
};
