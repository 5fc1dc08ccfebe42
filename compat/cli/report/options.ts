import type { Colours } from '../terminal';

export interface TextOptions {
  cwd: string;
  colours: Colours;
  /** Subjects are cut short to keep lines within it. */
  width: number;
  /** List the findings that the baseline accepts, too. */
  all: boolean;
}
