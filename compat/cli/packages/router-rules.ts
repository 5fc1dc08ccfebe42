import { installedFields } from '../project/dependencies';
import type { Package } from '../project/packages';
import { isRecord } from '../project/stored-file';

/** The syntax of a router's paths, by the major version of the path-to-regexp behind it. */
export type PathSyntax = 1 | 6 | 8;

/** Both koa-router and `@koa/router` became classes in this version. */
const FIRST_CLASS = 13;

// The grammar of path-to-regexp 6.
const TEXT = String.raw`(?:\\[^]?|[^\\*+?{}:(])`;
const INNER = String.raw`(?:\\[^]|[^\\()])`;
const GROUP = String.raw`\((?!\?)(?:${INNER}|\(\?(?:${INNER}|\(\?${INNER}*\))*\))+\)`;
const PARAMETER = String.raw`(?::\w+(?!\w)(?:${GROUP})?|${GROUP})`;
const BRACES = String.raw`\{${TEXT}*(?:${PARAMETER}${TEXT}*)?\}`;
const PIECE_OF_6 = RegExp(`(${PARAMETER}|${BRACES})[*+?]?|${TEXT}`, 'gy');
const REPEATS_BARE = RegExp(String.raw`^\{${PARAMETER}\}[*+]$`);

// And that of path-to-regexp 8.
const NAME = String.raw`[$_\p{ID_Start}](?:[$\p{ID_Continue}]|\u200c|\u200d)*|"(?:\\[^]|[^"\\])+"`;
const PIECE_OF_8 = RegExp(String.raw`([:*](?:${NAME}))|\\[^]|[^\\:*()[\]+?!]`, 'guy');

export function needsNew({ major = 0 }: Package): boolean {
  return major >= FIRST_CLASS;
}

/** Nothing if the router's version is not known. */
export function pathSyntaxOf({ folder, major, name }: Package): PathSyntax | undefined {
  // Releases of version 13 differ, so an installed one is asked.
  const { dependencies } = (folder && installedFields(folder)) || {};
  const range = isRecord(dependencies) ? String(dependencies['path-to-regexp']) : '';
  const stated = Number(/\d+/.exec(range)?.[0]);
  if (stated === 1 || stated === 6 || stated === 8) return stated;
  if (major === undefined) return undefined;
  if (major >= (name === 'koa-router' ? 13 : 14)) return 8;
  return major >= 9 ? 6 : 1;
}

/** Whether a router throws when its `method` is given this path. */
export function refusesPath(router: Package, method: string | undefined, path: string): boolean {
  if (method === 'use' && router.major === 14) return !isRegExp(path);
  const syntax = pathSyntaxOf(router);
  return syntax === 8 ? !suits8(path) : syntax === 6 && !suits6(path);
}

function suits6(path: string): boolean {
  const pieces = [...path.matchAll(PIECE_OF_6)];
  const followsParameter = ([text]: RegExpMatchArray, index: number): boolean =>
    /^\{?:\w+(?![\w(])/.test(text) && pieces[index - 1]?.[1] !== undefined;
  const isBadGroup = ([, parameter = '']: RegExpMatchArray): boolean =>
    !isRegExp(/^(?::\w+)?(\(.*\))$/.exec(parameter)?.[1] ?? '');
  // Only a `/` or a `.` before a parameter, or text in its braces, can stand between its repeats.
  const repeatsBare = ([text]: RegExpMatchArray, index: number): boolean =>
    REPEATS_BARE.test(text) ||
    (/^[:(].*[*+]$/.test(text) && !/^[/.]$/.test(pieces[index - 1]?.[0] ?? ''));
  const faults = [followsParameter, isBadGroup, repeatsBare];
  return covers(pieces, path) && !faults.some((fault) => pieces.some(fault));
}

function suits8(path: string): boolean {
  const pieces = [...path.matchAll(PIECE_OF_8)];
  // For each open brace, whether a parameter may come just before it.
  const open: boolean[] = [];
  let isAfterParameter = false;
  for (const [text, parameter] of pieces) {
    if (parameter && isAfterParameter) return false;
    if (text === '{') open.push(isAfterParameter);
    else if (text !== '}') isAfterParameter = Boolean(parameter);
    else if (open.length === 0) return false;
    else isAfterParameter = open.pop()! || isAfterParameter;
  }
  return covers(pieces, path) && open.length === 0;
}

function covers(pieces: RegExpMatchArray[], path: string): boolean {
  return pieces.map(([text]) => text).join('') === path;
}

function isRegExp(source: string): boolean {
  try {
    return Boolean(RegExp(source));
  } catch {
    return false;
  }
}
