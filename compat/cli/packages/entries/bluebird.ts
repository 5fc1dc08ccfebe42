import { PROMISE_CLASS } from '../../analysis/models/builtins';
import { bluebirdCoroutines } from '../../analysis/models/coroutines';
import { Api } from '../../analysis/models/library';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ facts }) =>
    new Api({
      call: (call) => PROMISE_CLASS.call(call),
      members: { ...PROMISE_CLASS.members, ...bluebirdCoroutines(facts) },
    }),
};
