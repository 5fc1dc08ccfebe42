import { described } from '../describe';
import type { Entry } from '../entry';
import { SETTERS, VERBS } from '../http-requests';

export const entry: Entry = {
  model: described(() => ({
    kinds: {
      exports: { call: 'agent', methods: { agent: 'agent' } },
      agent: { methods: { test: `${VERBS} delete options` } },
      test: { settlesTo: 'unknown', methods: { test: `${SETTERS} expect`, promise: 'toPromise' } },
    },
  })),
};
