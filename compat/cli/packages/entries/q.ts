import { qCoroutines } from '../../analysis/models/coroutines';
import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since, facts }) => ({
    kinds: {
      exports: {
        call: 'promise',
        members: qCoroutines(facts),
        methods: {
          promise: [
            'all allSettled delay ninvoke reject timeout try when',
            !since(2) && 'fcall nfapply nfcall npost nsend resolve',
          ],
          promising: ['denodeify', !since(2) && 'fbind nbind nfbind'],
          deferred: 'defer',
        },
        properties: { Promise: since(1, 1) && 'Promise' },
      },
      Promise: { call: 'promise', new: 'promise' },
      promising: { call: 'promise' },
      deferred: { properties: { promise: 'promise' } },
    },
  })),
};
