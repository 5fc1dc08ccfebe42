import type { Doubt } from '../analysis/flow/wait';

/** What `--unsafe` may take for granted, the riskiest first. */
export const ASSUMPTIONS = {
  library: 'A library that it is handed to takes an async function too',
  role: 'It is middleware or a route handler, and whatever calls it passes (ctx, next)',
  nextOnce: 'It reaches next only once in a request',
  promise: 'What is awaited is a promise, and no thunk or generator',
  unseenCaller: 'Callers that cannot be seen yield or await its result',
  ownFunction: "What is awaited is a call of the project's async function of that name",
  earlierStart: 'It may start when it is called, and not when it is yielded',
} as const satisfies Record<Doubt | 'role' | 'promise' | 'ownFunction', string>;

export type AssumptionId = keyof typeof ASSUMPTIONS;

/** One thing that a rewrite takes for granted. */
export interface Assumption {
  id: AssumptionId;
  /** Absolute. */
  path: string;
  line: number;
  /** A function's name, or the text that is awaited. */
  subject: string;
  /** For `Options.refused`. All of one function's assumptions share it. */
  key: string;
}

export function keyAt({ path, start }: { path: string; start: number }): string {
  return `${path}:${start}`;
}

export function riskiestFirst(assumptions: Assumption[]): Assumption[] {
  const ids = Object.keys(ASSUMPTIONS);
  return [...assumptions].sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}
