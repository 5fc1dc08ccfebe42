import { format, inspect } from 'node:util';
import type { Version } from '../../compat/behaviours';
import { isError } from '../../compat/errors';
import { trace } from '../../compat/trace';

/** Any thrown value as an Error. One that was not an Error is kept as the `cause`. */
export function toError(thrown: unknown, version: Version): Error {
  return isError(thrown) ? thrown : new Error(nonErrorMessage(thrown, version), { cause: thrown });
}

export function nonErrorMessage(thrown: unknown, version: Version): string {
  const asJson = describe(thrown, (value) => format('%j', value));
  const text = version === 1 ? describe(thrown, String) : asJson;
  if (text !== asJson) trace?.differs('nonErrorMessage', thrown);
  return `non-error thrown: ${text}`;
}

/** A BigInt has no JSON, and an object with no prototype has no text. */
function describe(value: unknown, stringify: (value: unknown) => string): string {
  try {
    return stringify(value);
  } catch {
    return inspect(value, { customInspect: false });
  }
}
