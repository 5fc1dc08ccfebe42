import { container } from '../../analysis/models/containers';
import type { Entry } from '../entry';
import { containerRecipe } from '../recipes/containers';
import { swap } from '../recipes/swap';

export const entry: Entry = {
  legacy: { until: 2, successor: 'koa-mount@4', isContainer: true },
  // With no prefix, it gives a function back as it is.
  model: (use) =>
    container(use, ({ args, site }) => args.length < 2 || site.syntax?.strings?.[0] === '/'),
  recipe: containerRecipe((work) => {
    swap(work, 'koa-mount', '^4.2.0');
    work.differs(
      'After an error in mounted middleware, ctx.path has its prefix again. koa-mount 1 left it off.',
    );
  }),
};
