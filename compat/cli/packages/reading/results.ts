import { entryFor } from '..';
import { functionOf } from '../../analysis/flow/functions';
import { List, Literal } from '../../analysis/flow/objects';
import { Generated, Settling } from '../../analysis/flow/pending';
import type { Value } from '../../analysis/flow/value';
import { Method, Part } from '../../analysis/models/described';
import { Exported } from '../../analysis/models/exported';
import type { Package } from '../../project/packages';
import { ask } from './question';
import { isForCo, textsOf } from './signs';

/** A package of more files than this is judged by its text alone. */
const MOST_FILES_TO_FOLLOW = 20;
const MAKES_PROMISES = /Promise\b|\basync\s+[\w(]|promisif|\.then\s*=/;
const MAKES_THUNKS = /thunk/i;

/**
 * Whether a value that comes from a package, and that co could wait for, is most likely a promise.
 * The others are thunks, generators and groups of work, none of which `await` starts.
 */
export function givesPromise(from: Package, value: Value): boolean {
  if (value instanceof Method || (value instanceof Part && value !== value.library.rest)) {
    return value.settlesTo !== undefined;
  }
  if (value instanceof Exported && value.isThunkified) return false;
  if (entryFor(from.name).givesPromises) return true;
  if (value instanceof Part) return false;
  const texts = textsOf(from);
  if (!texts) return false;

  const isFollowed =
    value instanceof Exported && value.steps && texts.length <= MOST_FILES_TO_FOLLOW;
  const results = isFollowed ? ask(value, [value.steps!], 'unknown').values : [];
  if (results.some(needsCo)) return false;
  if (results.some((result) => result.settlesTo || result instanceof Settling)) return true;
  const mentions = (sign: RegExp): boolean => texts.some((text) => sign.test(text));
  return mentions(MAKES_PROMISES) && !mentions(MAKES_THUNKS) && !isForCo(from);
}

function needsCo(value: Value): boolean {
  const isGroup = value instanceof List || (value instanceof Literal && !value.isThenable);
  return isGroup || value instanceof Generated || functionOf(value) !== undefined;
}
