import { Described } from '../analysis/models/described';
import type { Description } from '../analysis/models/description';
import { isBefore } from '../project/packages';
import type { Entry, Import } from './entry';

export interface Release extends Import {
  /** Whether it is this version or a later one. One that is not known is taken for the oldest. */
  since(major: number, minor?: number): boolean;
}

/** For a release of which nothing is proved. What the app does to its methods is still followed. */
export const UNDESCRIBED: Description = { kinds: { exports: {} } };

/** A package's model, from a description of each of its releases. */
export function described(
  describe: (release: Release) => Description | undefined,
): NonNullable<Entry['model']> {
  return (use) => {
    const { from, facts } = use;
    const since = (major: number, minor = 0): boolean =>
      from.version ? !isBefore(from, major, minor) : (from.major ?? 0) >= major + Math.sign(minor);
    const description = describe({ ...use, since });
    return description && new Described(from.name, description, facts).valueOf('exports');
  };
}
