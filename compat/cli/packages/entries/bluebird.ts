import { RESOLVE } from '../../analysis/models/builtins';
import { bluebirdCoroutines } from '../../analysis/models/coroutines';
import { PROMISIFY_ALL } from '../../analysis/models/promisify';
import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since, facts }) => ({
    kinds: {
      exports: {
        new: 'promise',
        members: { resolve: RESOLVE, promisifyAll: PROMISIFY_ALL, ...bluebirdCoroutines(facts) },
        methods: {
          promise: [
            'all any attempt bind cast delay each filter fromNode join map props race reduce reject some try using',
            since(3) && 'fromCallback mapSeries',
            since(3, 7) && 'allSettled',
          ],
          promising: 'method promisify',
          deferred: 'defer',
        },
        properties: { exports: 'Promise' },
      },
      promising: { call: 'promise' },
      deferred: { properties: { promise: 'promise' } },
    },
  })),
};
