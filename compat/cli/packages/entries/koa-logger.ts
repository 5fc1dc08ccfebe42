import type { Entry } from '../entry';
import { swap } from '../recipes/swap';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-logger@4' },
  recipe: { apply: (work) => swap(work, 'koa-logger', '^4.0.0') },
};
