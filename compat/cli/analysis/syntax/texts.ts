import path from 'node:path';
import type { Node, StringLiteral } from '@babel/types';
import type { Cell } from '../flow/cell';
import { PRIMITIVE, type Value } from '../flow/value';
import { CWD, patternOf } from '../loading/pattern';
import { WORD } from '../loading/text';
import { PATH_OPTION } from '../models/loaders';
import { Require } from '../models/require';
import { placeOf, textOf, type Env } from './env';
import { isMember, keyOf, stringOf, type Invocation, type Member } from './nodes';

/* Following every string would cost more than it tells, so these pick the ones that may be paths. */

/** A file that loads by anything but one literal. */
export const COMPUTES_PATHS =
  /\b(require|import)\s*\((?!\s*(['"])[^'"]*\2\s*\))|[(,=.]\s*require\s*[),;\n]|\.require\b|createRequire/;
const PATH = /^\.\.?([\\/]\S*)?$|^[\w@*-][\w@*.-]*\/[\w@*.{},/-]*$/;
const TAKES_PATH = /join|resolve|glob|sync|require|load|include/i;
const NAMES_PATH = /dir|path|folder|file|root|cwd|\.json|['"`]\.\.?[\\/]|[^\s'"`]\/|['"]\//i;
const NO_PATH = /^['"`](\/|\w+:\/|[^'"`$]*\s)/;

export function readString(node: StringLiteral, env: Env): Value {
  const { value } = node;
  if (PATH.test(value) || isPathArgument(node, env)) {
    return env.file.facts.loads.text([patternOf(value)]);
  }
  return /^\.|[\\/]/.test(value) ? PRIMITIVE : WORD;
}

function isPathArgument(node: StringLiteral, { file }: Env): boolean {
  const parent = file.ancestors.at(-2);
  if (/\s/.test(node.value)) return false;
  if (parent?.type === 'ObjectExpression') {
    const option = parent.properties.find((each) => 'value' in each && each.value === node);
    return option !== undefined && PATH_OPTION.test(keyOf(option) ?? '');
  }
  if (parent?.type !== 'CallExpression') return false;
  const { callee } = parent;
  const name = callee.type === 'Identifier' ? callee.name : keyOf(callee);
  return file.computesPaths || TAKES_PATH.test(name ?? '');
}

/** The value of an operation, given the cells of its children. */
export function readConcatenation(node: Node, children: Cell[], env: Env): Value {
  const isSum = node.type === 'BinaryExpression' && node.operator === '+';
  if (!isSum && node.type !== 'TemplateLiteral') return PRIMITIVE;
  const text = textOf(node, env);
  if (!env.file.computesPaths && (NO_PATH.test(text) || !NAMES_PATH.test(text))) return PRIMITIVE;

  const pieces = isSum
    ? [node.left, node.right].map((side, index) => stringOf(side) ?? children[index]!)
    : (node as Extract<Node, { type: 'TemplateLiteral' }>).quasis.flatMap((quasi, index, all) => [
        quasi.value.cooked ?? '',
        children[all.length + index] ?? '',
      ]);
  return env.file.facts.loads.text(
    pieces
      .filter((piece) => piece !== '')
      .map((piece) => (typeof piece === 'string' ? patternOf(piece) : piece)),
  );
}

/** What CommonJS gives each module for finding others. */
export function readModuleVariable(node: Node, name: string, env: Env): Value | undefined {
  const { facts, path: file } = env.file;
  if (name === 'require') return new Require(facts.loads, placeOf(node, env));
  if (name === '__dirname') return facts.loads.text([patternOf(path.dirname(file))]);
  return name === '__filename' ? facts.loads.text([patternOf(file)]) : undefined;
}

/** `module.require`, another module's, or `import.meta.dirname`. */
export function readModuleMember(node: Member, env: Env): Value | undefined {
  const key = keyOf(node);
  if (node.object.type === 'MetaProperty') return readModuleVariable(node, `__${key}`, env);
  if (key !== 'require') return undefined;
  const owner = textOf(node.object, env);
  if (!/^(module(\.parent)*|require\.main|process\.mainModule)$/.test(owner)) return undefined;
  return new Require(env.file.facts.loads, placeOf(node, env), owner !== 'module');
}

export function readCurrentFolder({ callee }: Invocation, env: Env): Cell | undefined {
  const isCwd = isMember(callee) && keyOf(callee) === 'cwd';
  return isCwd && textOf(callee, env) === 'process.cwd' ? env.file.facts.loads.of(CWD) : undefined;
}
