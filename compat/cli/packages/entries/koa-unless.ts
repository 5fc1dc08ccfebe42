import { register } from '../../analysis/models/handlers';
import { native } from '../../analysis/models/library';
import { containerHost, containerResult } from '../../analysis/models/containers';
import type { Entry } from '../entry';
import { recipe } from '../recipes/koa-unless';

export const entry: Entry = {
  legacy: { until: 1, successor: 'koa-unless@1', isContainer: true },
  // It is put on middleware as a method, and calls its `this`.
  model(use) {
    const [host, made] = [containerHost(use), containerResult(use)];
    return native(({ receiver, site }) => {
      if (receiver) register([receiver], { form: 'middleware', place: site, host });
      return made;
    });
  },
  recipe,
};
