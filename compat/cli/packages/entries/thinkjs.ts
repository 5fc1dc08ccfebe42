import type { Entry } from '../entry';

export const entry: Entry = {
  loads: ['src', 'app'],
};
