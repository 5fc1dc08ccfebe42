import { described } from '../describe';
import type { Entry } from '../entry';
import { SETTERS, VERBS } from '../http-requests';

export const entry: Entry = {
  model: described(() => ({
    kinds: {
      // It is called with an app, or first with a class of promises.
      exports: { call: 'agent', methods: { agent: 'agent' } },
      agent: { call: 'agent', methods: { test: `${VERBS} delete options`, agent: 'agent' } },
      test: { settlesTo: 'unknown', methods: { test: `${SETTERS} expect`, promise: 'toPromise' } },
    },
  })),
};
