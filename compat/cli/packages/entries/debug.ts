import { native, ONLY_LOOKS } from '../../analysis/models/library';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: () => native(() => ONLY_LOOKS),
};
