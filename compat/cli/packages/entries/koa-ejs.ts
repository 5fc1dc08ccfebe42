import type { Entry } from '../entry';

export const entry: Entry = {
  // Before version 4, render() gives a generator, which await does not run.
  legacy: { until: 4, successor: 'koa-ejs@4', canStay: true },
};
