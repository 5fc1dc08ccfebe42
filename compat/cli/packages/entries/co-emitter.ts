import { UNKNOWN } from '../../analysis/flow/value';
import { native } from '../../analysis/models/library';
import type { Entry } from '../entry';

const listen = native((call) => {
  const how = 'is a listener of co-emitter, which only waits for generators';
  call.escapeArguments({ how, place: call.site, needsGenerator: true });
  return UNKNOWN;
});

export const entry: Entry = {
  // It adds its own methods to the object that it is given, and calls none of the object's.
  model: () =>
    native((call) => {
      for (const key of ['on', 'once']) {
        call.arg(0).each((holder) => holder.set(key, call.flow.of(listen), call.site));
      }
      return UNKNOWN;
    }),
};
