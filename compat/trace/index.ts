import type { Recorder } from './events';

/** Present only under `koexist trace`, so `trace?.differs(…)` costs nothing at other times. */
export const trace: Recorder | undefined = process.env.KOEXIST_TRACE
  ? // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only when it is used
    (require('./recorder') as typeof import('./recorder')).startRecording()
  : undefined;
