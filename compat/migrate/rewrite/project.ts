import type { Place } from '../analysis/flow/value';
import { analyse, type Analysis, type Options } from '../analysis/survey';
import type { Finding, SourceFile } from '../model';
import { parseText, readSource } from '../source/read';
import type { Trace } from '../traces/read';
import { rewriteFile } from './file';

/** One rewrite can make another safe, as when `convert()` lets the app see a router. */
const MAX_ROUNDS = 5;

export interface Rewritten extends Pick<SourceFile, 'path' | 'encode'> {
  before: string;
  after: string;
}

export interface Migration {
  changes: Rewritten[];
  fixed: Finding[];
  /** What is left, by the lines of the files as they were. */
  leftBefore: Finding[];
  /** The `toPromise` calls that went because of the trace. */
  observed: Place[];
  /** How many `yield` expressions became `await`, and how many of those needed `toPromise`. */
  awaits: { total: number; wrapped: number };
  /** Of the project as it is with the changes. */
  analysis: Analysis;
}

/** Works out the new text of the target files. It writes nothing. */
export function rewriteProject(
  project: Pick<Options, 'files' | 'targets' | 'onProgress'>,
  trace?: Trace,
): Migration {
  const texts = new Map<string, Rewritten>();
  const read: Options['read'] = (file) => {
    const known = texts.get(file);
    if (known) return { ...known, text: known.after, ast: parseText(known.after, file) };
    const source = readSource(file);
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
  const observe: Options['observe'] =
    trace && ((file) => withOffsets(trace.received(file), texts.get(file)!.before));

  let analysis = analyse({ ...project, read, observe });
  const { findings: found, observed } = analysis.plan;
  const fixed: Finding[][] = [];
  const awaits = { total: 0, wrapped: 0 };
  for (let round = 0; round < MAX_ROUNDS && analysis.plan.edits.size > 0; round++) {
    const { plan, packages } = analysis;
    for (const [file, edits] of plan.edits) {
      const text = texts.get(file)!;
      const specifier = `${packages.koexistFor(file)?.alias ?? 'koexist'}/compat`;
      text.after = rewriteFile(file, text.after, edits, {
        specifier,
        isModule: packages.isModule(file),
      });
    }
    fixed.push(plan.findings.filter(({ automatic }) => automatic));
    awaits.total += plan.awaits.total;
    awaits.wrapped += plan.awaits.wrapped;
    analysis = analyse({ ...project, read });
  }

  const key = ({ path, id, subject }: Finding): string => [path, id, subject].join('\0');
  const left = new Set(analysis.plan.findings.map(key));
  return {
    changes: [...texts.values()].filter(({ before, after }) => before !== after),
    fixed: fixed.flat(),
    leftBefore: found.filter((finding) => !finding.automatic && left.has(key(finding))),
    observed,
    awaits,
    analysis,
  };
}

function withOffsets<T extends { line: number; column: number }>(
  places: T[],
  text: string,
): (T & { offset: number })[] {
  const breaks = [...text.matchAll(/\r\n?|[\n\u2028\u2029]/g)];
  const starts = [0, ...breaks.map((match) => match.index + match[0].length)];
  return places.map((place) => ({ ...place, offset: starts[place.line - 1]! + place.column }));
}
