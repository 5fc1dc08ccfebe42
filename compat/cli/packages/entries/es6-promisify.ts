import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) => ({
    kinds: {
      exports: since(6) ? { methods: { promising: 'promisify' } } : { call: 'promising' },
      promising: { call: 'promise' },
    },
  })),
};
