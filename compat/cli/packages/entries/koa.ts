import { compat, koaClass, TESTING } from '../../analysis/models/koa';
import type { Entry } from '../entry';

export const entry: Entry = {
  subpaths: ['lib/application', 'compat', 'testing'],
  model({ from, subpath, facts }) {
    if (subpath === 'compat') return compat(facts);
    return subpath === 'testing' ? TESTING : koaClass(facts, from);
  },
};
