import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  // `requestThunk` is what its name says.
  model: described(({ since }) =>
    since(2, 5)
      ? { hasCallbacks: true, kinds: { exports: { methods: { promise: 'curl request' } } } }
      : undefined,
  ),
};
