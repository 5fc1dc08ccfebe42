import { RouteMakers } from '../../analysis/models/containers';
import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-route';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-route@4', isContainer: true },
  model: (use) => new RouteMakers(use),
  recipe,
};
