import { remember } from '../../collections';
import type { Cell } from '../flow/cell';
import { UNKNOWN, type Key, type Value } from '../flow/value';
import { Method, Part } from './described';
import { Api, GIVES_PROMISE, native } from './library';

/** Something of which little is known, once it has a twin of each method that gives a promise. */
class Promisified extends Api {
  override get(key: Key, into: Cell): void {
    if (key?.endsWith('Async')) into.add(GIVES_PROMISE);
    else super.get(key, into);
  }
}

const known = new WeakMap<Value, Value>();

/** Bluebird's `promisifyAll`, which gives back what it is given. */
export const PROMISIFY_ALL = native((call) => {
  const { args, site, result } = call;
  // Its options can choose another suffix, or a function that makes anything of each method.
  if (args.length !== 1) return UNKNOWN.call(call);
  call.escapeArguments({ how: 'is handed to promisifyAll', place: site });
  args[0]!.each((value) => {
    if (value instanceof Part || value instanceof Method)
      value.library.promisified.add(GIVES_PROMISE);
    if (value instanceof Part || value instanceof Promisified || value.weight > 0)
      return result.add(value);
    result.add(remember(known, value, () => new Promisified({ otherwise: value })));
  });
});
