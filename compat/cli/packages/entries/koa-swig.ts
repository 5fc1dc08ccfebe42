import type { Entry } from '../entry';

export const entry: Entry = {
  // Its render() gives a generator, which await does not run.
  legacy: { successor: 'koa-views@8', canStay: true },
};
