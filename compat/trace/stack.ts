import type { Place } from './journal';
import { fileOf } from './source-maps';

const { captureStackTrace } = Error;

/** Enough to get past the library's own frames and a router's. */
const FRAMES = 24;

/** A frame that is in no file, such as a built-in's, has an empty `file`. */
export interface Frame extends Place {
  name: string;
}

/** The frames of the running code that are in a file, innermost first, with no source map applied. */
export function currentFrames(): Place[] {
  return stackFrames(currentFrames).flatMap(({ file, line, column }) =>
    file && line ? { file, line, column } : [],
  );
}

/** Every frame below the running call of `entry`. */
export function stackFrames(entry: (...args: never[]) => unknown, limit = FRAMES): Frame[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.prepareStackTrace = (_error, sites) => sites;
    Error.stackTraceLimit = limit;
    captureStackTrace(holder, entry);
    return holder.stack!.map((site) => ({
      file: fileOf(site.getFileName() ?? '') ?? '',
      line: site.getLineNumber() ?? 0,
      column: (site.getColumnNumber() ?? 1) - 1,
      name: site.getFunctionName() ?? '',
    }));
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** The frames of an error's stack, as whatever formats stacks in this process wrote them. */
export function framesOf(error: Error): Place[] {
  const { stack, message } = error;
  if (typeof stack !== 'string') return [];
  // A message can quote a request, so no part of it may be taken for a frame.
  const quoted = typeof message === 'string' && message.includes('\n') ? message : '';
  return stack
    .replace(quoted, '')
    .split('\n')
    .flatMap((line) => {
      const frame = /^\s+at (?:async )?(?:.*? \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/.exec(line);
      const [name, row, column] = frame?.slice(1).filter(Boolean) ?? [];
      return name ? placeAt(name, Number(row), Number(column)) : [];
    });
}

function placeAt(name: string, line: number | null, column: number | null): Place[] {
  const file = fileOf(name);
  return file && line ? [{ file, line, column: (column ?? 1) - 1 }] : [];
}
