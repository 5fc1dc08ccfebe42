import { BEHAVIOUR_IDS } from '../../behaviours';
import { BROKEN, KINDS, type Title } from './kinds';
import type { Finding } from '../model';

/** A finding, with what the trace and the baseline say about it. */
export interface Item extends Finding {
  /** The package whose code it is in. */
  dependency?: string;
  /** How often the trace saw it. */
  traced?: number;
  /** Reading the code did not show it. */
  onlyTraced?: boolean;
  /** The code has changed since the trace saw it. */
  isStale?: boolean;
  /** Where the trace saw this middleware registered, if that is somewhere else. */
  registered?: { path: string; line: number }[];
  /** Where the code registers the middleware of this package. */
  givenAt?: { path: string; line: number }[];
  /** It is in the baseline. */
  accepted?: boolean;
  /** The lines of findings that the baseline cannot tell from this new one. */
  twins?: number[];
}

const { koexistImport, ...CODE } = KINDS;

/** Every id with its title, in the order in which to tackle them. */
export const TITLES: Readonly<Record<string, Title>> = {
  ...BROKEN,
  unreadable: ['file that could not be read', 'files that could not be read'],
  ...CODE,
  legacyMiddleware: ['Koa 1 middleware that only the trace saw'],
  legacyDependency: ['Koa 1 era package', 'Koa 1 era packages'],
  unverifiedMiddleware: ['middleware from a package that could not be verified'],
  ...Object.fromEntries(BEHAVIOUR_IDS.map((id) => [id, ['a behaviour that Koa 3 changes']])),
  // These are right for as long as koexist stands in for Koa.
  oldSetting: ['setting that stock Koa 3 ignores', 'settings that stock Koa 3 ignores'],
  koexistImport,
};
