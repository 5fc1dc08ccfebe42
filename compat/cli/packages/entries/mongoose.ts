import type { Cell } from '../../analysis/flow/cell';
import { SHARED, type Key } from '../../analysis/flow/value';
import { Foreign } from '../../analysis/models/library';
import type { Entry } from '../entry';

/** A schema's `methods` and `statics` end up on its models, and only the app calls them. */
class Mongoose extends Foreign {
  override get(key: Key, into: Cell): void {
    if (key === 'methods' || key === 'statics') into.add(SHARED);
    else super.get(key, into);
  }
}

export const entry: Entry = {
  model: () => new Mongoose('mongoose'),
};
