import { described } from '../describe';
import type { Entry } from '../entry';
import { COMMANDS } from '../redis-commands';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) => ({
    // Until version 4 it only took callbacks, and has promises once the app promisifies it.
    kinds: {
      exports: { methods: { client: 'createClient' } },
      client: {
        methods: {
          promise: since(4) && `${COMMANDS} connect quit sendCommand`,
          multi: 'multi',
          client: 'duplicate',
        },
      },
      multi: { methods: { multi: since(4) && COMMANDS, promise: since(4) && 'exec' } },
    },
  })),
};
