import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { applyPatch, structuredPatch } from 'diff';
import { writeAll } from '../../project/write';
import { isManifest } from '../result';
import type { Snapshot } from './state';

/** A file's bytes in Base64, or null where there is no file. */
export type Content = Snapshot['before'];

export function contentOf(file: string): Content {
  return fs.existsSync(file) ? fs.readFileSync(file, 'base64') : null;
}

/** Gives each file its content. Those that exist change together, or not at all. */
export function putAll(contents: Map<string, Content>): void {
  const encode = (text: string): Buffer => Buffer.from(text, 'base64');
  const changes = [...contents].flatMap(([file, after]) => {
    if (after === null) return [];
    if (!fs.existsSync(file)) {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, '');
    }
    const before = contentOf(file)!;
    return before === after ? [] : { path: file, before, after, encode };
  });
  writeAll(changes);
  for (const [file, content] of contents) if (content === null) fs.rmSync(file, { force: true });
}

/** The file as it is now, less what the step did to it. Nothing if an edit is in the way. */
export function withoutStep({ path: file, before, after }: Snapshot): Content | undefined {
  const now = contentOf(file);
  // A new file is empty at first.
  if (now === before || now === after || (before === null && now === '')) return before;
  if (now === null) return null;
  if (before === null || !after) return undefined;

  const [old, written, edited] = [before, after, now].map((content) =>
    Buffer.from(content, 'base64').toString('latin1'),
  ) as [string, string, string];
  // Yarn lays out and sorts a package.json in its own way.
  if (isManifest(file) && isSameJson(edited, written)) return before;
  if (isManifest(file) && isSameJson(edited, old)) return before;
  const isUndone =
    applyPatch(edited, structuredPatch('', '', old, written, '', '', { context: 1 })) !== false;
  const merged = applyPatch(edited, structuredPatch('', '', written, old, '', '', { context: 1 }));
  if (merged === false) return isUndone ? now : undefined;
  return isUndone ? undefined : Buffer.from(merged, 'latin1').toString('base64');
}

function isSameJson(a: string, b: string): boolean {
  try {
    return isDeepStrictEqual(JSON.parse(a), JSON.parse(b));
  } catch {
    return false;
  }
}
