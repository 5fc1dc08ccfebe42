import { ASSIGN } from '../../analysis/models/builtins';
import { Api, Foreign, named } from '../../analysis/models/library';
import type { Entry } from '../entry';

export const entry: Entry = {
  model: ({ from }) =>
    new Api({ members: named('assign extend', ASSIGN), otherwise: new Foreign(from.name) }),
};
