import { Described } from '../analysis/models/described';
import type { Description } from '../analysis/models/description';
import { isBefore } from '../project/packages';
import type { Entry } from './entry';

export interface Release {
  /** Whether it is this version or a later one. One that is not known is taken for the oldest. */
  since(major: number, minor?: number): boolean;
  subpath: string;
}

/** A package's model, from a description of each of its releases. */
export function described(
  describe: (release: Release) => Description | undefined,
): NonNullable<Entry['model']> {
  return ({ from, subpath, facts }) => {
    const since = (major: number, minor = 0): boolean =>
      from.version ? !isBefore(from, major, minor) : (from.major ?? 0) >= major + Math.sign(minor);
    const description = describe({ since, subpath });
    return description && new Described(from.name, description, facts).valueOf('exports');
  };
}
