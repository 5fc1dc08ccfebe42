import type { Finding, Survey } from '../model';
import { relativePath } from '../terminal';
import type { Place } from '../analysis/flow/value';
import type { Fault } from '../analysis/flow/wait';
import { remember } from '../collections';
import { keyAt, type Assumption, type AssumptionId } from './assumptions';
import type { Change, Edit } from './edits';
import type { Ground } from './evidence';

const SUBJECT_LENGTH = 60;

/** What was found in the target files, and the edits that mend it. */
export class Plan {
  readonly findings: Finding[] = [];
  readonly edits = new Map<string, Edit[]>();
  readonly middleware: Survey['middleware'] = { legacy: 0, modern: 0 };
  /** How many `toPromise` calls go because of what a trace saw. */
  observed = 0;
  /** How many generators change on the assumption that an app elsewhere registers them. */
  assumed = 0;
  /** How many yields become `await`, and how many of those need `toPromise`. */
  readonly awaits = { total: 0, wrapped: 0 };

  /** How many generators change on each kind of evidence. */
  readonly grounds: Record<Ground, number> = { code: 0, trace: 0, shape: 0 };
  readonly assumptions: Assumption[] = [];

  constructor(
    readonly targets: Set<string>,
    /** The files' texts, where assumptions may be made. */
    private readonly texts: ReadonlyMap<string, string>,
  ) {}

  edit({ path, start, end }: Place, change: Change): void {
    if (this.targets.has(path))
      remember(this.edits, path, () => []).push({ start, end, ...change });
  }

  /** Without a `subject`, the text that is waited for at that place stands for it. */
  assume(id: AssumptionId, place: Place, subject?: string): void {
    const { path, line, start, end } = place;
    subject ??= this.texts
      .get(path)!
      .slice(start, end)
      .replace(/\s+(?=\.)|^yield\s*\*?\s*/g, '');
    this.assumptions.push({
      id,
      path,
      line,
      subject: shortened(subject),
      key: keyAt(place),
    });
  }

  /** A finding, with the change that mends it or the reason that it is left for a person. */
  report(
    id: string,
    place: Place,
    subject: string,
    fix: string,
    outcome: Change | Fault | Fault[],
  ): void {
    const { path, line, column } = place;
    if (!this.targets.has(path)) return;
    subject = shortened(subject);
    if (!('kind' in outcome)) {
      const reason = [outcome]
        .flat()
        .map((fault) => explain(fault, place))
        .join(' ');
      this.findings.push({ id, path, line, column, subject, fix, automatic: false, reason });
    } else {
      this.findings.push({ id, path, line, column, subject, fix, automatic: true });
      this.edit(place, outcome);
    }
  }
}

function shortened(subject: string): string {
  return subject.replace(/\s+/g, ' ').slice(0, SUBJECT_LENGTH);
}

/** A fault as a sentence, for a finding that is at `here`. */
function explain({ reason, place }: Fault, here: Place): string {
  if (reason.endsWith('.')) return reason;
  if (!place || (place.path === here.path && place.line === here.line)) return `${reason}.`;
  const file = place.path === here.path ? 'line ' : `${relativePath(process.cwd(), place.path)}:`;
  return `${reason} (${file}${place.line}).`;
}
