import type { Entry } from '../entry';

export const entry: Entry = {
  legacy: { successor: 'koa-bodyparser@4' },
};
