import { ASSIGN } from '../../analysis/models/builtins';
import { Api, Foreign, named } from '../../analysis/models/library';
import { partial } from '../../analysis/models/partial';
import type { Entry } from '../entry';

export const entry: Entry = {
  model({ from, facts }) {
    const otherwise = new Foreign(from.name);
    const members = {
      ...named('assign extend', ASSIGN),
      partial: partial(facts, false, otherwise),
      bind: partial(facts, true, otherwise),
    };
    return new Api({ members, otherwise });
  },
};
