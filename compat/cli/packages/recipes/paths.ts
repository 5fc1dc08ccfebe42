// Reads the paths of path-to-regexp 1, and says them in the syntax of its versions 6 and 8.

import type { Node } from '@babel/types';
import { bare, stringOf } from '../../analysis/syntax/nodes';
import { quoted } from '../../rewrite/style';
import type { Script } from '../../rewrite/script';

export type Path = string | RegExp;

export interface Param {
  /** The key in `ctx.params`: a number for a group or a `*`. */
  name: string;
  /** The `/` or `.` that comes and goes with it. */
  prefix: string;
  pattern: string | undefined;
  modifier: string;
  /** More of its segment follows, so the prefix is always there. */
  isPartial: boolean;
}

export type Token = string | Param;

const GROUP = String.raw`\(((?:\\.|[^\\()])+)\)`;
const PIECE = RegExp(
  String.raw`\\(.)|([/.])?(?:(?::(\w+)(?:${GROUP})?|${GROUP})([+*?])?|(\*))|[^]`,
  'g',
);

export function tokensOf(path: string): Token[] {
  const tokens: Token[] = [];
  let unnamed = 0;
  for (const match of path.matchAll(PIECE)) {
    const [text, escaped, prefix = '', name, own, group, modifier = '', star] = match;
    if (name ?? group ?? star) {
      const next = path[match.index + text.length];
      const isPartial = prefix !== '' && next !== undefined && next !== prefix;
      const pattern = star ? '.*' : (own ?? group);
      tokens.push({ name: name ?? String(unnamed++), prefix, pattern, modifier, isPartial });
    } else {
      const before = typeof tokens.at(-1) === 'string' ? (tokens.pop() as string) : '';
      tokens.push(before + (escaped ?? text));
    }
  }
  return tokens;
}

export function paramsOf(path: string): Param[] {
  return tokensOf(path).filter((token) => typeof token !== 'string');
}

/** Plain segments and plain `:name` segments, which every version reads alike. */
export function isPlain(path: string): boolean {
  return /^(\/([\w.~@%,=&;$-]+|:[A-Za-z_]\w*))+$/.test(path);
}

export function canBeEmpty({ pattern }: Param): boolean {
  return pattern !== undefined && RegExp(`^(?:${pattern})$`).test('');
}

/** Nothing if version 6 cannot say it. The router must not be strict. */
export function inSyntax6(path: string): string | undefined {
  const pieces = withoutLastSlash(path).map((token, index, all) =>
    typeof token === 'string'
      ? token.replace(/[\\*+?{}:(]/g, '\\$&')
      : paramIn6(token, all[index - 1]),
  );
  return pieces.includes(undefined) || hasOddEscape(path) ? undefined : pieces.join('');
}

function paramIn6(param: Param, before: Token | undefined): string | undefined {
  const { name, prefix, pattern, modifier, isPartial } = param;
  const keepsPrefix = isPartial && (modifier === '?' || modifier === '*');
  if (/[*+]/.test(modifier) && (!prefix || keepsPrefix)) return undefined;
  // Version 1 escapes these characters in a pattern, even a second time.
  if (pattern && /^\?|\$|\\[=!:/()]/.test(pattern)) return undefined;

  const text = prefix || (typeof before === 'string' ? before : '');
  const group = pattern ?? (text.includes('/') ? undefined : patternAfter(text, prefix));
  const label = pattern && /^(0|[1-9]\d*)$/.test(name) ? '' : `:${name}`;
  return `${keepsPrefix ? '\\' : ''}${prefix}${label}${group ? `(${group})` : ''}${modifier}`;
}

/** What version 1 lets a parameter match, if it does not start a segment. */
function patternAfter(text: string, prefix: string): string {
  if (prefix) return '[^.]+?';
  const escaped = text.replace(/[.+*?^${}()[\]|\\]/g, '\\$&');
  return text ? `${escaped}|(?:(?!${escaped})[^/])+?` : '[^/]+?';
}

/** Nothing if version 8 cannot say it. `wildcard` names a `*` at its end. */
export function inSyntax8(path: string, wildcard?: string): string | undefined {
  const pieces = withoutLastSlash(path).map((token, index, all) => {
    if (typeof token === 'string') return token.replace(/[\\*+?{}:()[\]!]/g, '\\$&');
    const { name, prefix, pattern, modifier, isPartial } = token;
    const before = all[index - 1] ?? '';
    const startsSegment =
      prefix === '/' || (!prefix && typeof before === 'string' && before.includes('/'));
    const isNamed = /^\D/.test(name);
    if (pattern === '.*' && !modifier && index === all.length - 1 && !path.endsWith('/')) {
      const label = isNamed ? name : (wildcard ?? `"${name}"`);
      return startsSegment || path === '*' || path === '(.*)' ? `${prefix}{*${label}}` : undefined;
    }
    if (pattern || !startsSegment || !isNamed) return undefined;
    if (modifier) return modifier === '?' && prefix && !isPartial ? `{/:${name}}` : undefined;
    return `${prefix}:${name}`;
  });
  // A name of version 8 may go on with characters that ended it in version 1.
  const runsOn = /:\w+[$\u0080-\uffff]/.test(path);
  return pieces.includes(undefined) || runsOn || hasOddEscape(path) ? undefined : pieces.join('');
}

/** Version 1 takes a last slash for optional, and the later ones do not. */
function withoutLastSlash(path: string): Token[] {
  const tokens = tokensOf(path);
  const last = tokens.at(-1);
  if (path === '/' || typeof last !== 'string' || !last.endsWith('/')) return tokens;
  return [...tokens.slice(0, -1), ...(last === '/' ? [] : [last.slice(0, -1)])];
}

function hasOddEscape(path: string): boolean {
  return /\\[\w/.]/.test(path.replace(RegExp(GROUP, 'g'), ''));
}

/** A path as the source has it. `node` is set if it can be rewritten there. */
export interface Written {
  path: Path;
  node?: Node;
}

/** The path or the list of paths that an expression gives. Nothing if it is computed. */
export function pathsAt(script: Script, node: Node): Written[] | undefined {
  const value = script.tree.valueOf(node);
  const items = value.type === 'ArrayExpression' && value === bare(node) ? value.elements : [node];
  const all = items.map((item): Written | undefined => {
    const inner = item && script.tree.valueOf(item);
    if (inner?.type === 'RegExpLiteral') return { path: RegExp(inner.pattern, inner.flags) };
    const path = inner ? textOf(script, inner) : undefined;
    return path === undefined ? undefined : { path, node: stringOf(item) ? item! : undefined };
  });
  return all.every((each) => each !== undefined) ? all : undefined;
}

function textOf(script: Script, node: Node): string | undefined {
  const value = script.tree.valueOf(node);
  let parts: (string | null | undefined)[] = [stringOf(value)];
  if (value.type === 'BinaryExpression' && value.operator === '+') {
    parts = [value.left, value.right].map((side) => textOf(script, side));
  } else if (value.type === 'TemplateLiteral') {
    parts = value.quasis.flatMap(({ value: { cooked } }, index) => {
      const gap = value.expressions[index];
      return gap ? [cooked, textOf(script, gap)] : [cooked];
    });
  }
  return parts.every((part) => typeof part === 'string') ? parts.join('') : undefined;
}

export function writePath(script: Script, node: Node, path: string): void {
  const quote = quoted('', script.editor)[0]!;
  script.replace(node, quoted(path.replace(RegExp(`[\\\\${quote}]`, 'g'), '\\$&'), script.editor));
}

export const DOUBLE_SLASH = 'A request for // now reaches the route for /.';
