export { createContext, type ContextOptions, type TestContext } from './create-context';
export { inject, type InjectResponse } from './inject';
export type { OpenResponse } from './open-response';
export type { RequestOptions } from './outgoing';
export { run, type RunOptions, type RunResult } from './run';
export { rejected, resolved, type Settled } from './settled';
