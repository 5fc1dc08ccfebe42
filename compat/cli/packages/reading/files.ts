import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { installedFields } from '../../project/dependencies';
import { isRecord } from '../../project/stored-file';

/** How much of a package is read, starting at its entry point. */
const MAX_FILES = 100;
const RELATIVE_IMPORT = /\b(?:require\s*\(|from|import)\s*['"](\.[^'"\n]*)['"]/g;
const CONDITIONS = ['node', 'require', 'import', 'default'];

export interface Loaded {
  /** Each script's text by its path, the entry point first. */
  texts: Map<string, string>;
  isComplete: boolean;
}

/** The scripts of its own that importing a package loads. None of them is run. */
export function loadedFiles(folder: string, subpath = ''): Loaded {
  const manifest = path.join(folder, 'package.json');
  const exported = targetOf(installedFields(folder)?.exports, subpath ? `./${subpath}` : '.');
  const files = new Set(resolveScript(manifest, exported ?? `./${subpath}`));
  const texts = new Map<string, string>();
  for (const file of files) {
    if (texts.size === MAX_FILES) break;
    try {
      texts.set(file, readFileSync(file, 'utf8'));
    } catch {
      continue;
    }
    for (const [, request] of texts.get(file)!.matchAll(RELATIVE_IMPORT)) {
      for (const required of resolveScript(file, request!)) files.add(required);
    }
  }
  return { texts, isComplete: texts.size > 0 && texts.size === files.size };
}

/** Node's own resolver would refuse a package that can only be imported. */
function targetOf(exports: unknown, subpath: string): string | undefined {
  if (typeof exports === 'string') return subpath === '.' ? exports : undefined;
  if (!isRecord(exports)) return undefined;
  if (subpath in exports) return targetOf(exports[subpath], '.');
  return CONDITIONS.map((condition) => targetOf(exports[condition], subpath)).find(Boolean);
}

/** The script that `request` names, if there is one. */
export function resolveScript(from: string, request: string): string[] {
  try {
    return [createRequire(from).resolve(request)].filter((file) => !/\.(json|node)$/.test(file));
  } catch {
    return [];
  }
}
