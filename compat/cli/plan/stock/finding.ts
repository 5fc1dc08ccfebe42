import type { Finding } from '../../model';

const SUBJECT_LENGTH = 60;

/** A finding that is left for a person. */
export function findingAt(
  id: string,
  { path, line, column }: Pick<Finding, 'path' | 'line' | 'column'>,
  subject: string,
  fix: string,
): Finding {
  const brief = subject.replace(/\s+/g, ' ').slice(0, SUBJECT_LENGTH);
  return { id, path, line, column, subject: brief, fix, automatic: false };
}
