export interface Counts {
  passed: number;
  failed: number;
}

/** For each runner, where its summary says how many tests passed, and how many failed. */
const SUMMARIES: [passed: RegExp, failed: RegExp][] = [
  // Mocha
  [/(?:^|\s)(\d+) passing \(\d+\w+\)/gm, /^(?:\S+:)?\s*(\d+) failing\s*$/gm],
  // Jest and Vitest
  [/\bTests:? +(?:\d+ \w+(?:,| \|) )*(\d+) passed/gm, /\bTests:? +(\d+) failed/gm],
  // node:test, tape and tap
  [/^[#ℹ] pass +(\d+)\s*$/gm, /^[#ℹ] fail +(\d+)\s*$/gm],
  [/^# \{ total: \d+, pass: (\d+)/gm, /^# \{ total: .*\bfail: (\d+)/gm],
  [/^Asserts: +(?:\d+ failed, )?(\d+) pass/gm, /^Asserts: .*?(\d+) fail/gm],
  // AVA and lab
  [
    /^ *(\d+) (?:tests? )?passed(?: [([].*)?\s*$/gm,
    /^ *(\d+) (?:of \d+ )?(?:tests? )?failed(?: [([].*)?\s*$/gm,
  ],
  // Jasmine counts those that failed too, which its exit code shows.
  [/^(\d+) specs?, \d+ failures?/gm, /^\d+ specs?, (\d+) failures?/gm],
];

/** The sums of the summaries in a run's output. Nothing if it has none. */
export function countsIn(output: string): Counts | undefined {
  const numbers = (column: 0 | 1): number[] =>
    SUMMARIES.flatMap((row) => [...output.matchAll(row[column])].map((match) => Number(match[1])));
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  const [passed, failed] = [numbers(0), numbers(1)];
  return passed.length + failed.length > 0
    ? { passed: sum(passed), failed: sum(failed) }
    : undefined;
}
