import type { BehaviourId } from './behaviours';

/** What the library tells `koexist trace`. Each call finds its own place in the user's code. */
export interface Recorder {
  /** `app.use(fn)` is running, with a function of any style. */
  registered(fn: object): void;
  /** `fn` is middleware in a Koa 1 style. A router's handler is seen after it was registered. */
  legacy(fn: object): void;
  /** Koa 3 would have answered otherwise here, or where `origin` was made, if that is given. */
  differs(id: BehaviourId, origin?: Error): void;
  /** `toPromise(value)` is running. */
  received(value: unknown): void;
}

/** Present only under `koexist trace`, so `trace?.differs(…)` costs nothing at other times. */
export const trace: Recorder | undefined = process.env.KOEXIST_TRACE
  ? // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only when it is used
    (require('./recorder/recorder') as typeof import('./recorder/recorder')).startRecording()
  : undefined;
