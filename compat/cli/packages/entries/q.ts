import { qCoroutines } from '../../analysis/models/coroutines';
import { Api, Foreign } from '../../analysis/models/library';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ facts }) => new Api({ members: qCoroutines(facts), otherwise: new Foreign('q') }),
};
