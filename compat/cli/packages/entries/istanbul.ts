import type { Entry } from '../entry';
import { recipe } from '../recipes/istanbul';

export const entry: Entry = { recipe };
