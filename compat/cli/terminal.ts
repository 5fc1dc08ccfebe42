import path from 'node:path';

/** The part of `process.stdout` and `process.stderr` that the command uses. */
export interface Output {
  isTTY?: boolean;
  write(text: string): unknown;
}

const STYLES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;

export type Colours = Record<keyof typeof STYLES, (text: string) => string>;

export interface Progress {
  update(done: number, total: number): void;
  /** Call it before printing anything else. */
  clear(): void;
}

const LISTED = 3;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

function isTerminal(output: Output): boolean {
  return Boolean(output.isTTY) && process.env.TERM !== 'dumb';
}

/** Each function returns its text unchanged off a terminal, or under `NO_COLOR`. */
export function coloursFor(output: Output = process.stdout): Colours {
  const enabled = isTerminal(output) && !process.env.NO_COLOR;
  const entries = Object.entries(STYLES).map(([name, [open, close]]) => [
    name,
    (text: string) => (enabled ? `\x1b[${open}m${text}\x1b[${close}m` : text),
  ]);
  return Object.fromEntries(entries) as Colours;
}

/** One line that redraws itself, on a terminal only. */
export function progress(label: string, output: Output = process.stderr): Progress {
  let drawnAt: number | undefined;
  return {
    update(done, total) {
      if (!isTerminal(output) || Date.now() - (drawnAt ?? 0) < REDRAW_MS) return;
      drawnAt = Date.now();
      output.write(`${CLEAR_LINE}${label} ${done}/${total}`);
    },
    clear() {
      if (drawnAt !== undefined) output.write(CLEAR_LINE);
      drawnAt = undefined;
    },
  };
}

/** With forward slashes, so that reports and stored files are the same on every system. */
export function relativePath(from: string, file: string): string {
  return path.relative(from, file).split(path.sep).join('/') || '.';
}

/** Such as `1 file` and `1,200 files`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;
}

/** Such as `a, b, c and 5 more`. */
export function some(names: (string | number)[]): string {
  const rest = names.length - LISTED;
  return names.slice(0, LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Names and snippets come from files, and must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}
