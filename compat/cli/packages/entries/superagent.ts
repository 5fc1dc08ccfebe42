import { described } from '../describe';
import type { Entry } from '../entry';
import { SETTERS, VERBS } from '../http-requests';

export const entry: Entry = {
  model: described(({ since }) => ({
    hasCallbacks: true,
    callbacksExcept: 'ok on use',
    kinds: {
      exports: {
        call: 'request',
        methods: { request: [VERBS, since(2) && 'delete'], agent: 'agent' },
      },
      agent: { methods: { request: VERBS } },
      // `end` is left out, because other packages make it give a thunk.
      request: {
        settlesTo: since(1, 3) ? 'unknown' : undefined,
        methods: { request: [SETTERS, since(3, 5) && 'ok retry'] },
      },
    },
  })),
};
