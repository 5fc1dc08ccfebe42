import type { Entry } from '../entry';
import { sameCall } from '../recipes/same-call';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-basic-auth@2' },
  recipe: {
    apply(work) {
      sameCall('koa-basic-auth', '^2.0.0').apply(work);
      work.differs(
        'koa-basic-auth goes to version 2, which answers as before. Version 4 has browsers ask for a password, and takes any password if pass is empty.',
      );
    },
  },
};
