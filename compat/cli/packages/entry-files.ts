import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { Entry } from './entry';

const FOLDER = path.join(__dirname, 'entries');

/** Loads the entry of each package that has one. In the bundle, the build writes this list out. */
export const ENTRY_FILES: ReadonlyMap<string, () => Entry> = new Map(
  namesIn(FOLDER).map((name) => [
    name,
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a new entry needs no list
    () => (require(`${FOLDER}/${name}`) as { entry: Entry }).entry,
  ]),
);

function namesIn(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => {
    if (file.startsWith('@'))
      return namesIn(path.join(folder, file)).map((name) => `${file}/${name}`);
    return /^(.*)(?<!\.d)\.[jt]s$/.exec(file)?.[1] ?? [];
  });
}
