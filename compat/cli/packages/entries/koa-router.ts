import { oldRouterClass } from '../../analysis/models/old-routers';
import { routerClass } from '../../analysis/models/routers';
import type { Entry } from '../entry';
import { recipe } from '../recipes/router';

export const entry: Entry = {
  legacy: { until: 6, successor: '@koa/router@15', isContainer: true, canStay: true },
  model: (use) => ((use.from.major ?? 5) >= 5 ? routerClass(use) : oldRouterClass(use)),
  recipe,
};
