import type { Recipe } from '../recipe';
import { adaptCallers } from './old-callers';
import { swap } from './swap';

/** For middleware whose successor takes the same arguments, and gives the same answers. */
export function sameCall(name: string, range: string): Recipe {
  return {
    apply(work) {
      adaptCallers(work);
      swap(work, name, range);
    },
  };
}
