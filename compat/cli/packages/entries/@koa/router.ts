import { routerClass } from '../../../analysis/models/routers';
import type { Entry } from '../../entry';

export const entry: Entry = {
  model: routerClass,
};
