import path from 'node:path';
import { Manifest } from '../../project/manifest';
import { isRecord } from '../../project/stored-file';

/** ES2017, as every ESLint that has it spells it. */
const ASYNC = 8;
const VERSION = /(\becmaVersion['"]?\s*:\s*)(['"]?)(?:[3567]|201[56])\2(?![\w.])/g;
const key = (name: string): RegExp => RegExp(`(?:^|[\\s{,])['"]?${name}['"]?\\s*:`);
const LATER = /\bes20(?:1[7-9]|[2-9]\d)['"]?\s*:\s*true/;
/** The start of the object, after any comments, and the space before its first key. */
const OPENING = /(?:^(?:\s|\/\/.*|\/\*[^]*?\*\/)*|\bmodule\.exports\s*=\s*)\{(\s*)/;

export interface Setting {
  /** A configuration further up applies too. */
  inherits: boolean;
  /** The installed ESLint knows no later version, so a shared configuration cannot have set one. */
  isOld: boolean;
}

/**
 * The text of an ESLint configuration, with a version that has async functions. Nothing if it needs
 * one, and is not plain enough to edit.
 */
export function withAsyncSyntax(file: string, text: string, setting: Setting): string | undefined {
  if (path.basename(file) === 'package.json') return inManifest(text, setting);
  const settings = text.replace(/^\s*(?:\/\/|#).*/gm, '');
  if (key('ecmaVersion').test(settings)) return text.replace(VERSION, `$1${ASYNC}`);
  if (!needsVersion(settings, setting)) return text;

  const opening = /\.ya?ml$/.test(file) ? null : OPENING.exec(text);
  if (!opening) return /\.(?:c?js|json)$/.test(file) ? undefined : inYaml(text);
  const quote = /"\s*:/.test(text) || !file.endsWith('js') ? '"' : '';
  const version = `${quote}ecmaVersion${quote}: ${ASYNC}`;
  const options = /\bparserOptions['"]?\s*:\s*\{(\s*)/.exec(text);
  if (options) return insertAfter(options, version);
  if (key('parserOptions').test(settings)) return undefined;
  return insertAfter(opening, `${quote}parserOptions${quote}: { ${version} }`);
}

/** A shared configuration may set a later version, which this one must not lower. */
function needsVersion(settings: string, { inherits, isOld }: Setting): boolean {
  if (key('parser').test(settings) || LATER.test(settings)) return false;
  const bases = /\bextends['"]?\s*:\s*(\[[^\]]*\]|(?:-.*\s*)+|[^\s,}]+)/.exec(settings)?.[1] ?? '';
  const isShared = /\w/.test(bases.replace(/eslint:\w+/g, ''));
  return (!inherits || /\broot['"]?\s*:\s*true/.test(settings)) && (isOld || !isShared);
}

function insertAfter(match: RegExpExecArray, property: string): string {
  const end = match.index + match[0].length;
  const rest = match.input.slice(end);
  return `${match.input.slice(0, end)}${property}${rest.startsWith('}') ? '' : ','}${match[1]}${rest}`;
}

function inYaml(text: string): string | undefined {
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
  const options = /^ *parserOptions: *\r?\n( +)/m;
  if (options.test(text)) return text.replace(options, `$&ecmaVersion: ${ASYNC}${lineEnd}$1`);
  const margin = /^( *)\w+:/m.exec(text)?.[1];
  if (margin === undefined || key('parserOptions').test(text)) return undefined;
  const added = [`${margin}parserOptions:`, `${margin}  ecmaVersion: ${ASYNC}`, ''];
  return [text.trimEnd(), ...added].join(lineEnd);
}

function inManifest(text: string, setting: Setting): string | undefined {
  const manifest = new Manifest(text);
  const { eslintConfig } = manifest.fields;
  if (!isRecord(eslintConfig)) return text;
  const raised = withAsyncSyntax('.eslintrc.json', JSON.stringify(eslintConfig), setting);
  if (raised === undefined) return undefined;
  manifest.fields.eslintConfig = JSON.parse(raised);
  return manifest.toString();
}
