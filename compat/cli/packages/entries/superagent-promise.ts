import { described } from '../describe';
import type { Entry } from '../entry';
import { SETTERS, VERBS } from '../http-requests';

export const entry: Entry = {
  givesPromises: true,
  model: described(() => ({
    kinds: {
      exports: { call: 'agent' },
      agent: { call: 'request', methods: { request: VERBS } },
      request: { settlesTo: 'unknown', methods: { request: SETTERS, promise: 'end' } },
    },
  })),
};
