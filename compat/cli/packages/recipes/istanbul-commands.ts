// Turns a shell command of istanbul 0.4 into that of nyc.

const GAP = String.raw`(?:[ \t]|\\\r?\n)+`;
const WORD = String.raw`(?:"[^"\n]*"|'[^'\n]*'|\$\([^)\n]*\)|[^\s"'&|;<>()\\])+`;
/** Up to the `--` before the arguments of what it runs, which stay as they are. */
const COMMAND = RegExp(
  String.raw`(?<![\w-])istanbul(?:-harmony)?(/lib/cli(?:\.js)?)?${GAP}(cover|test|report|check-coverage)\b` +
    String.raw`((?:${GAP}(?!--(?:\s|$))${WORD})*)(?:${GAP}--(?=\s|$))?`,
  'g',
);

/** The options that take a value, each with its name in nyc. */
const VALUED: Record<string, string | undefined> = {
  '--report': '--reporter',
  '--dir': '--report-dir',
  '--root': '--cwd',
  '-x': '--exclude',
  '-i': '--include',
  '--statements': '--statements',
  '--statement': '--statements',
  '--branches': '--branches',
  '--branch': '--branches',
  '--functions': '--functions',
  '--function': '--functions',
  '--lines': '--lines',
  '--line': '--lines',
  '--print': '--print',
  '--config': undefined,
  '--include': undefined,
};
/** An empty name is for what nyc does unasked. */
const FLAGS: Record<string, string> = {
  '--include-all-sources': '--all',
  '--hook-run-in-context': '--hook-run-in-context',
  '--preserve-comments': '',
  '--verbose': '',
  '-v': '',
};
const PRINTED: Record<string, string[]> = {
  summary: ['text-summary'],
  detail: ['text'],
  both: ['text', 'text-summary'],
  none: [],
};

interface Parsed {
  options: [name: string, value?: string][];
  operands: string[];
}

export function asNyc(text: string, differs: (note: string) => void): string {
  return text.replace(COMMAND, (_whole, file: string | undefined, verb: string, rest: string) => {
    const parsed = parse(rest.match(RegExp(WORD, 'g')) ?? [], differs);
    const words = verb === 'check-coverage' ? thresholds(parsed) : reporting(verb, parsed);
    if (verb === 'test')
      differs('The tests now always gather coverage, with or without --coverage.');
    return [file ? 'nyc/bin/nyc.js' : 'nyc', ...words].join(' ');
  });
}

function parse(words: string[], differs: (note: string) => void): Parsed {
  const parsed: Parsed = { options: [], operands: [] };
  while (words.length > 0) {
    const word = words.shift()!;
    const [name = '', inline] = word.split(/=(.*)/);
    const value = name in VALUED ? (inline ?? words.shift()) : undefined;
    const renamed = VALUED[name] ?? FLAGS[name];
    if (!word.startsWith('-')) parsed.operands.push(word);
    else if (renamed) parsed.options.push([renamed, value]);
    else if (renamed === undefined) differs(`The option ${name} of istanbul has no place in nyc.`);
  }
  return parsed;
}

function thresholds({ options }: Parsed): string[] {
  // Unasked, nyc wants 90% of the lines.
  const lines = options.some(([name]) => name === '--lines') ? [] : ['--lines=0'];
  return ['check-coverage', ...options.map(spelt), ...lines];
}

function reporting(verb: string, { options, operands }: Parsed): string[] {
  const valuesOf = (wanted: string): string[] =>
    options.filter(([name]) => name === wanted).map(([, value]) => value!);
  const reporters = (given: string[], printed: string[] = []): string[] =>
    [...(given.length > 0 ? given : ['lcov']), ...printed].map((name) => `--reporter=${name}`);
  if (verb === 'report') {
    const folder = options.filter(([name]) => name === '--report-dir');
    return ['report', ...reporters(operands), ...folder.map(spelt)];
  }

  const printed = PRINTED[valuesOf('--print')[0] ?? 'summary'];
  const others = options.filter(([name]) => name !== '--reporter' && name !== '--print');
  // One exclusion of the user's would take the place of nyc's own.
  if (valuesOf('--exclude').length > 0) others.push(['--exclude', '"**/{test,tests}/**"']);
  const runner = /\.[cm]?js$/.test(operands[0] ?? '') ? ['node'] : [];
  return [
    ...reporters(valuesOf('--reporter'), printed),
    ...others.map(spelt),
    ...runner,
    ...operands,
  ];
}

function spelt([name, value]: Parsed['options'][number]): string {
  return value === undefined ? name : `${name}=${value}`;
}
