import { ONLY_LOOKS } from '../../analysis/models/library';
import type { Entry } from '../entry';

export const entry: Entry = {
  // It adds its own methods to the object that it is given, and calls none of the object's.
  model: () => ONLY_LOOKS,
};
