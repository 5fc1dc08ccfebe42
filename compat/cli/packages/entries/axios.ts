import { described } from '../describe';
import type { Entry } from '../entry';

const REQUESTS = 'delete get head patch post put request';

export const entry: Entry = {
  givesPromises: true,
  model: described(() => ({
    kinds: {
      exports: { call: 'promise', methods: { promise: `${REQUESTS} all`, instance: 'create' } },
      instance: { call: 'promise', methods: { promise: REQUESTS } },
    },
  })),
};
