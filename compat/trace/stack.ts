import type { Place } from './journal';
import { fileOf } from './source-maps';

/** Enough to get past the library's own frames and a router's. */
const FRAMES = 24;

/** The frames of the running code that are in a file, innermost first, with no source map applied. */
export function currentFrames(): Place[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.prepareStackTrace = (_error, sites) => sites;
    Error.stackTraceLimit = FRAMES;
    Error.captureStackTrace(holder, currentFrames);
    return holder.stack!.flatMap((site) =>
      placeAt(site.getFileName() ?? '', site.getLineNumber(), site.getColumnNumber()),
    );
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
