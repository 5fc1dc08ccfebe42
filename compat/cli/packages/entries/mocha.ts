import { MOCHA } from '../../analysis/models/builtins';
import { Api } from '../../analysis/models/library';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: () => new Api({ members: MOCHA }),
};
