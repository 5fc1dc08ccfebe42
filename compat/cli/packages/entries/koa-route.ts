import { Api } from '../../analysis/models/library';
import { containerHost, containerResult, verbs } from '../../analysis/models/routers';
import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-route';

export const entry: Entry = {
  legacy: { until: 3, successor: 'koa-route@4', isContainer: true },
  model: (use) =>
    new Api({ members: verbs(use.facts, containerHost(use), 'captures', containerResult(use)) }),
  recipe,
};
