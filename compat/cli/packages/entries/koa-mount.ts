import { container } from '../../analysis/models/routers';
import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-mount@4', isContainer: true },
  // With no prefix, it gives a function back as it is.
  model: (use) =>
    container(use, ({ args, site }) => args.length < 2 || site.syntax?.strings?.[0] === '/'),
};
