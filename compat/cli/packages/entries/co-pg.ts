import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: described(({ since }) => ({
    // Version 1 also has `connect_` and `query_`, which give thunks.
    hasThunks: !since(2),
    kinds: {
      exports: { call: 'pg' },
      pg: {
        properties: { Client: 'Client' },
        methods: { 'promise of pair': ['connectPromise', since(2) && 'connectAsync'] },
      },
      pair: { items: 'client' },
      Client: { new: 'client' },
      client: {
        methods: {
          promise: ['connectPromise queryPromise', since(2) && 'connectAsync queryAsync'],
        },
      },
    },
  })),
};
