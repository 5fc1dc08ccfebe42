import { container } from '../../analysis/models/containers';
import type { Entry } from '../entry';
import { containerRecipe } from '../recipes/containers';
import { swap } from '../recipes/swap';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-compose@4.1', isContainer: true },
  model: container,
  // 4.2 copies the list, and so would skip middleware that is added to it later.
  recipe: containerRecipe((work) => swap(work, 'koa-compose', '~4.1.0')),
};
