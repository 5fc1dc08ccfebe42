import type { Facts } from '../analysis/facts';
import type { Fn } from '../analysis/flow/functions';
import { Opaque, type Exit } from '../analysis/flow/value';
import type { Fault } from '../analysis/flow/wait';

/** Whether a package is known, or can be read, to need a generator that leaves by this exit. */
export type NeedsGenerators = (name: string, fn: Fn, exit: Exit) => boolean;

/** Tells what it means for a generator that it leaves the code that can be read, or has no use. */
export function unseenFaults(
  { generatorTests }: Facts,
  needsGenerators: NeedsGenerators,
): (fn: Fn, exit: Exit) => Fault {
  // A loader of the project's own may meet any generator whose way cannot be followed.
  const ownTest = generatorTests.find(({ tested }) =>
    tested.values.some((value) => value instanceof Opaque),
  );

  return (fn, exit) => {
    const { how, place, isNested, package: name } = exit;
    const reason = how
      ? `${isNested ? 'What holds it' : 'It'} ${how}`
      : 'Nothing in the project shows how it is called';
    if (exit.needsGenerator) return { reason, place };
    if (name && how.endsWith(name)) {
      if (needsGenerators(name, fn, exit))
        return { reason: `${reason}, which needs a generator`, place };
      const doubt = isNested ? 'unseenCaller' : 'library';
      return { reason: `${reason}, which may need a generator`, place, doubt };
    }
    if (!ownTest) return { reason, place, doubt: 'unseenCaller' };
    return {
      reason: `${reason}, and the project tests unknown functions for generators`,
      place: ownTest.place,
    };
  };
}
