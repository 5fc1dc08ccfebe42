import { listing } from './listing';
import type { Report } from '../plan/report';
import type { TextOptions } from './options';
import { summary } from './summary';

/** The findings, and last, where the eye lands, the summary. */
export function asText(report: Report, options: TextOptions): string {
  return [...listing(report, options), ...summary(report, options)]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
