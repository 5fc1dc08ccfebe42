import type { Entry } from '../entry';
import { recipe } from '../recipes/co-supertest';

export const entry: Entry = {
  legacy: { successor: 'supertest@7', canStay: true },
  recipe,
};
