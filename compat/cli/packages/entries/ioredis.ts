import { described } from '../describe';
import type { Entry } from '../entry';
import { COMMANDS } from '../redis-commands';

const QUEUED = `${COMMANDS.toLowerCase()} hmset zrevrange zrevrangebyscore`;

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) => ({
    hasCallbacks: true,
    kinds: {
      exports: {
        new: 'client',
        methods: { client: 'createClient' },
        properties: { exports: since(5, 3) && 'Redis' },
      },
      client: {
        methods: {
          promise: `${QUEUED} connect psubscribe quit script select subscribe unsubscribe watch`,
          pipeline: 'multi pipeline',
          client: 'duplicate',
        },
      },
      pipeline: { methods: { pipeline: QUEUED, promise: 'exec' } },
    },
  })),
};
