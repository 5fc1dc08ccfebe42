import { described, UNDESCRIBED } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) =>
    since(6)
      ? {
          hasCallbacks: true,
          kinds: {
            exports: { properties: { Client: 'Client', Pool: 'Pool' } },
            Client: { new: 'client' },
            Pool: { new: 'pool' },
            client: { methods: { promise: ['query', since(7) && 'connect end'] } },
            pool: { methods: { promise: 'end query', 'promise of client': 'connect' } },
          },
        }
      : UNDESCRIBED,
  ),
};
