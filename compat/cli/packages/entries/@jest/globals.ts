import { testModule } from '../../../analysis/models/tests';
import type { Entry } from '../../entry';

export const entry: Entry = {
  model: () => testModule('Jest'),
};
