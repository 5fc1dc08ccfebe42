import { Api, native } from '../../analysis/models/library';
import { oldRouterVerbs, routerClass } from '../../analysis/models/routers';
import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 6, successor: '@koa/router@15', isContainer: true, canStay: true },
  model({ from: { major = 5 }, isLegacy, facts }) {
    if (major >= 5) return routerClass(facts, isLegacy);
    const router = new Api({ members: oldRouterVerbs() });
    return native(() => router);
  },
};
