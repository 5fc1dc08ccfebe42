import type { Work } from '../recipe';

// What koa-send 5 changes, for itself and for koa-static.

/** The headers that the old koa-send overwrote, and that the new one leaves as they are. */
export function overwritten(isBefore32: boolean): string[] {
  return ['Content-Type', ...(isBefore32 ? ['Cache-Control', 'Last-Modified'] : [])];
}

export function noteFiles(work: Work, isVersion1: boolean): void {
  work.differs(
    'A .gz file that is asked for by that name is now sent as application/gzip, not as the type of what is in it.',
  );
  if (!isVersion1) return;
  work.differs(
    'Files in a folder whose name starts with a dot, such as .well-known, are now hidden too. A path that leaves the root is answered with 403, not 400.',
  );
}
