import { described } from '../describe';
import type { Entry } from '../entry';
import { SETTERS, VERBS } from '../http-requests';

export const entry: Entry = {
  model: described(({ since }) => ({
    kinds: {
      exports: { call: 'agent', methods: { agent: 'agent' } },
      agent: { methods: { test: `${VERBS} delete options` } },
      // `end` is left out, because co-supertest makes it give a thunk.
      test: {
        settlesTo: since(1, 1) ? 'unknown' : undefined,
        methods: { test: `${SETTERS} expect` },
      },
    },
  })),
};
