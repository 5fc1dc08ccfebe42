import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(() => ({
    kinds: {
      exports: { call: 'promise of response' },
      response: { methods: { promise: 'json text' } },
    },
  })),
};
