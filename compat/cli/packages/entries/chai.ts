import { Api, ASSERTION, named } from '../../analysis/models/library';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: () => new Api({ members: named('expect assert', ASSERTION) }),
};
