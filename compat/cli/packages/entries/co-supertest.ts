import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { successor: 'supertest@7', canStay: true },
};
