import type { Profile } from '../style/profile';
import type { Placement, Style } from '../style/style';
import type { Callable, Next } from '../types';
import type { Owner } from './drive';
import type { LazyNext } from './legacy-next';

/** One call of a layer's function. */
export interface Call {
  layer: Caller;
  profile: Profile;
  callee: Callable;
  ctx: unknown;
  proceed: Next;
}

/** What a layer lends to the ways of calling that have a file of their own. */
export interface Caller extends Owner {
  readonly fn: Callable;
  readonly placement: Placement;
  readonly isDouble: boolean;
  learn(profile: Profile, style: Style): void;
  callLegacy(profile: Profile, callee: Callable, ctx: unknown, next: LazyNext): Promise<unknown>;
  finish(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown>;
  finishLate(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown>;
}
