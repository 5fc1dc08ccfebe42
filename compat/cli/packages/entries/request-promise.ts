import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(() => ({
    kinds: {
      exports: {
        call: 'request',
        methods: { request: 'del get head patch post put', exports: 'defaults' },
      },
      request: { settlesTo: 'unknown', methods: { promise: 'promise' } },
    },
  })),
};
