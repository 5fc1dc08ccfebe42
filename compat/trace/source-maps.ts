import fs from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL, URL } from 'node:url';
import type { Place } from './journal';

const { existsSync, readFileSync } = fs;

export type Mapper = (place: Place) => Place;

/** The path in a script's name, which is a URL for an ES module. Nothing for Node's own scripts. */
export function fileOf(name: string): string | undefined {
  if (name.startsWith('file:')) return fileURLToPath(name);
  // Vite names a script with forward slashes on Windows too.
  return path.isAbsolute(name) ? path.normalize(name) : undefined;
}

/** Leaves a place as it is where the map is missing or damaged, or its source was not shipped. */
export function loadMapper(file: string, mapUrl: string): Mapper {
  const sources = new Map<string, string | undefined>();
  try {
    const { payload, base } = readMap(file, mapUrl);
    const map = new SourceMap(payload);
    return (place) => {
      const entry = map.findEntry(place.line - 1, place.column);
      if (!('originalSource' in entry) || !entry.originalSource) return place;
      const name = entry.originalSource;
      if (!sources.has(name)) sources.set(name, findSource(name, payload.sourceRoot, base));
      // TypeScript that runs was compiled in memory, whatever name its map gives it.
      const source = sources.get(name) ?? (/\.[cm]?tsx?$/.test(file) ? file : undefined);
      if (!source) return place;
      return { file: source, line: entry.originalLine + 1, column: entry.originalColumn };
    };
  } catch {
    return (place) => place;
  }
}

function readMap(file: string, mapUrl: string): { payload: SourceMapPayload; base: string } {
  const inline = /^data:[^,]*?(;base64)?,/.exec(mapUrl);
  if (inline) {
    const data = mapUrl.slice(inline[0].length);
    const json = inline[1] ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
    return { payload: JSON.parse(json) as SourceMapPayload, base: path.dirname(file) };
  }
  const mapFile = fileURLToPath(new URL(mapUrl, pathToFileURL(file)));
  const payload = JSON.parse(readFileSync(mapFile, 'utf8')) as SourceMapPayload;
  return { payload, base: path.dirname(mapFile) };
}

function findSource(
  name: string,
  sourceRoot: string | undefined,
  base: string,
): string | undefined {
  const bundled = /^webpack:\/\/[^/]*\/(.*)/.exec(name)?.[1];
  const candidates = bundled
    ? [path.resolve(bundled), path.resolve(base, '..', bundled)]
    : [fileOf(name) ?? path.resolve(base, fileOf(sourceRoot ?? '') ?? sourceRoot ?? '', name)];
  return candidates.find((candidate) => existsSync(candidate));
}
