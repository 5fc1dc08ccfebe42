import type { Facts } from '../analysis/facts';
import type { Fn } from '../analysis/flow/functions';
import { Opaque, type Exit } from '../analysis/flow/value';
import type { Fault } from '../analysis/flow/wait';
import type { Libraries } from './libraries';

/**
 * Tells what it means for a generator that it leaves the code that can be read, or has no use.
 * Without `libraries`, no package is read: the generator stays either way.
 */
export function unseenFaults(
  { generatorTests }: Facts,
  libraries?: Libraries,
): (exit: Exit, fn: Fn) => Fault {
  // A loader of the project's own may meet any generator whose way cannot be followed.
  const ownTests = generatorTests.filter(({ tested }) =>
    tested.values.some((value) => value instanceof Opaque),
  );

  return (exit, fn) => {
    const { how, place, isNested, package: name } = exit;
    const reason = how
      ? `${isNested ? 'What holds it' : 'It'} ${how}`
      : 'Nothing in the project shows how it is called';
    if (exit.needsGenerator) return { reason, place };

    const inNeed = libraries?.inNeedAt(exit);
    if (name && how.endsWith(name)) {
      if (inNeed) return { reason: `${reason}, which needs a generator`, place };
      const doubt = isNested ? 'unseenCaller' : 'library';
      return { reason: `${reason}, which may need a generator`, place, doubt };
    }
    if (inNeed) return { reason: `It may be handed to ${inNeed}, which needs a generator`, place };
    const ownTest = ownTests.find(({ key }) => mayBeUnder(key, fn));
    if (!libraries || !ownTest) return { reason, place, doubt: 'unseenCaller' };
    return {
      reason: `${reason}, and the project tests unknown functions for generators`,
      place: ownTest.place,
      doubt: 'unseenCaller',
      needsTrace: true,
    };
  };
}

/** A test of `store.url` meets what is kept under that name, and what may be given any. */
function mayBeUnder(key: string | undefined, { name, holder }: Fn): boolean {
  if (key === undefined || name === key) return true;
  return holder ? holder.keys().includes(key) : !name.endsWith(')');
}
