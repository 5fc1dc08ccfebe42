import { riskiestFirst, type Assumption } from '../plan/assumptions';
import { GROUNDS, type Ground } from '../plan/evidence';
import type { Plan } from '../plan/plan';
import { analyse, type Analysis, type Options } from '../plan/survey';
import type { Finding, Rewritten } from '../model';
import { parseText, readSource } from '../project/read';
import type { Trace } from '../project/traces/read';
import { rewriteFile } from './file';

/** One rewrite can make another safe, as when `convert()` lets the app see a router. */
const MAX_ROUNDS = 5;

export interface Migration {
  changes: Rewritten[];
  fixed: Finding[];
  /** What is left, by the lines of the files as they were. */
  leftBefore: Finding[];
  /** How many `toPromise` calls went because of the trace. */
  observed: number;
  /** How many of the rewritten middleware are registered nowhere in the project. */
  assumed: number;
  /** How many `yield` expressions became `await`, and how many of those needed `toPromise`. */
  awaits: { total: number; wrapped: number };
  /** How many generators changed on each kind of evidence. */
  grounds: Record<Ground, number>;
  /** What `unsafe` took for granted, the riskiest first, by the lines of the files as they were. */
  assumptions: Assumption[];
  /** Of the project as it is with the changes. */
  analysis: Analysis;
}

export interface Project extends Omit<Options, 'observe'> {
  /** Whether `read` gives another text than the file had for the trace. */
  isStale?(path: string): boolean;
}

/** Works out the new text of the target files. It writes nothing. */
export function rewriteProject(project: Project, trace?: Trace): Migration {
  const texts = new Map<string, Rewritten>();
  const read: Options['read'] = (file) => {
    const known = texts.get(file);
    if (known) return { ...known, text: known.after, ast: parseText(known.after, file) };
    const source = (project.read ?? readSource)(file);
    if ('ast' in source) {
      texts.set(file, {
        path: file,
        encode: source.encode,
        before: source.text,
        after: source.text,
      });
    }
    return source;
  };
  const observe: Options['observe'] = trace && {
    trace,
    textOf: (file) => (project.isStale?.(file) ? undefined : texts.get(file)?.before),
  };

  const plans: Plan[] = [];
  /** Gives the analysis once it finds no more to do. An earlier one is dropped, as it is large. */
  function round(): Analysis | undefined {
    const analysis = analyse({
      ...project,
      read,
      // Both name places in the files as they were.
      ...(plans.length === 0 ? { observe } : { unsafe: false }),
    });
    const { plan, packages } = analysis;
    if (plan.edits.size === 0 || plans.length === MAX_ROUNDS) return analysis;
    for (const [file, edits] of plan.edits) {
      const text = texts.get(file)!;
      const specifier = `${packages.koexistFor(file)?.alias ?? 'koexist'}/compat`;
      text.after = rewriteFile(file, text.after, edits, {
        specifier,
        isModule: packages.isModule(file),
      });
    }
    plan.edits.clear();
    plans.push(plan);
    return undefined;
  }
  let analysis: Analysis | undefined;
  while (!analysis) analysis = round();

  const { findings: found, observed } = plans[0] ?? analysis.plan;
  const sum = (count: keyof Plan['awaits']): number =>
    plans.reduce((total, { awaits }) => total + awaits[count], 0);
  const key = ({ path, id, subject }: Finding): string => [path, id, subject].join('\0');
  const left = new Set(analysis.plan.findings.map(key));
  return {
    changes: [...texts.values()].filter(({ before, after }) => before !== after),
    fixed: plans.flatMap(({ findings }) => findings.filter(({ automatic }) => automatic)),
    leftBefore: found.filter((finding) => !finding.automatic && left.has(key(finding))),
    observed,
    assumed: plans.reduce((total, { assumed }) => total + assumed, 0),
    awaits: { total: sum('total'), wrapped: sum('wrapped') },
    grounds: Object.fromEntries(
      GROUNDS.map((ground) => [
        ground,
        plans.reduce((total, { grounds }) => total + grounds[ground], 0),
      ]),
    ) as Migration['grounds'],
    assumptions: riskiestFirst(plans[0]?.assumptions ?? []),
    analysis,
  };
}
