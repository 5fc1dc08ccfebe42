import { PROMISE_CLASS } from '../../analysis/models/builtins';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: () => PROMISE_CLASS,
};
