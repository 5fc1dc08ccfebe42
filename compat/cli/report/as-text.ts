import type { Colours } from '../terminal';
import { listing } from './listing';
import type { Report } from '../plan/inventory';
import { summary } from './summary';

export interface TextOptions {
  cwd: string;
  colours: Colours;
  /** Subjects are cut short to keep lines within it. */
  width: number;
  /** List the findings that the baseline accepts, too. */
  all: boolean;
}

/** The findings, and last, where the eye lands, the summary. */
export function asText(report: Report, options: TextOptions): string {
  return [...listing(report, options), ...summary(report, options)]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
