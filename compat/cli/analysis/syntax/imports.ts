import path from 'node:path';
import type { ExportNamedDeclaration, ImportDeclaration, Node } from '@babel/types';
import { propertyOf } from '../flow/call';
import type { Cell } from '../flow/cell';
import { PROMISE, UNKNOWN } from '../flow/value';
import type { Imported } from '../modules';
import { readClass } from './classes';
import { placeOf, type Env } from './env';
import { evaluate } from './expressions';
import { readFunction } from './functions';
import { isMember, keyOf, stringOf, type Invocation } from './nodes';
import { assign } from './patterns';
import { namesIn } from './scope';
import { execute } from './statements';

/** Such as proxyquire, rewire, require-dir and require-all. */
const LOADER = /^(proxyquire|rewire|(re)?require[A-Z]\w*)$/;

/** Gives nothing unless the call loads a module. */
export function readRequire(node: Invocation, env: Env): Cell | undefined {
  const { callee, arguments: args } = node;
  const name = callee.type === 'Identifier' ? callee.name : undefined;
  const isDynamicImport = callee.type === 'Import';
  if (!args[0] || !(isDynamicImport || name === 'require' || LOADER.test(name ?? ''))) return;

  const specifier = stringOf(args[0]);
  const exit = { how: `is loaded by ${name ?? 'import()'}`, place: placeOf(node, env) };
  if (name !== 'require' && name) {
    // Any function can have such a name, so the call is read as others are, too.
    if (specifier?.startsWith('.')) load(args[0], env).exports.escape(exit);
    loadComputed(args[0], env)?.escape(exit);
    return undefined;
  }

  if (specifier === undefined) evaluate(args[0], env);
  const exports =
    specifier === undefined
      ? (loadComputed(args[0], env) ?? env.flow.of(UNKNOWN))
      : load(args[0], env).exports;
  if (!isDynamicImport) return exports;
  exports.escape(exit);
  return env.flow.of(PROMISE);
}

function load(source: Node, env: Env): Imported {
  return env.file.modules.load(stringOf(source)!, placeOf(source, env));
}

/** A path such as `'./routes/' + name` can lead to any file in its folder. */
function loadComputed(node: Node, env: Env): Cell | undefined {
  const folder = path.dirname(env.file.path);
  const parts = partsOf(node, env);
  if (!isPathStart(parts[0])) return undefined;
  const known = parts.indexOf(undefined);
  const prefix =
    known === -1
      ? parts.join('')
      : parts
          .slice(0, known)
          .join('')
          .replace(/[^\\/]*$/, '');
  return env.file.modules.loadAny(path.resolve(folder, prefix));
}

function isPathStart(text = ''): boolean {
  return text.startsWith('.') || path.isAbsolute(text);
}

/** Remembers a folder that is kept in a variable, for a later `require(path.join(folder, name))`. */
export function notePath(name: string, init: Node, env: Env): void {
  const binding = env.scope.find(name);
  const parts = partsOf(init, env);
  if (binding && isPathStart(parts[0])) binding.path = parts;
}

/** The pieces of a path, with a gap for each that is not known. */
function partsOf(node: Node, env: Env): (string | undefined)[] {
  if (node.type === 'Identifier') {
    if (node.name === '__dirname') return [path.dirname(env.file.path)];
    const binding = env.scope.find(node.name);
    return (binding?.assignments === 1 && binding.path) || [undefined];
  }
  if (node.type === 'BinaryExpression') {
    return [...partsOf(node.left, env), ...partsOf(node.right, env)];
  }
  if (node.type === 'TemplateLiteral') {
    return node.quasis.flatMap(({ value }, index) => {
      const expression = node.expressions[index];
      return [...(value.raw ? [value.raw] : []), ...(expression ? partsOf(expression, env) : [])];
    });
  }
  if (node.type === 'CallExpression' && isMember(node.callee)) {
    if (!/^(join|resolve)$/.test(keyOf(node.callee) ?? '')) return [undefined];
    return node.arguments.flatMap((arg, index) => [...(index ? ['/'] : []), ...partsOf(arg, env)]);
  }
  return [stringOf(node)];
}

/** Reads an import or an export, and says whether `node` was one. */
export function readModuleSyntax(node: Node, env: Env): boolean {
  const { exports, modules, path: file } = env.file;
  switch (node.type) {
    case 'ImportDeclaration':
      readImport(node, env);
      return true;
    case 'TSImportEqualsDeclaration': {
      const { id, moduleReference: from } = node;
      const isRequire = from.type === 'TSExternalModuleReference';
      assign(id, isRequire ? load(from.expression, env).exports : env.flow.of(UNKNOWN), env);
      return true;
    }
    case 'ExportNamedDeclaration':
      readNamedExport(node, env);
      return true;
    case 'ExportDefaultDeclaration':
      exports.declare('default', readDefault(node.declaration, env));
      return true;
    case 'ExportAllDeclaration':
      exports.mixIn(load(node.source, env).exports);
      return true;
    case 'TSExportAssignment':
      env.file.replacesExports = true;
      modules.at(file).object.declare('exports', evaluate(node.expression, env));
      return true;
    default:
      return false;
  }
}

function readImport(node: ImportDeclaration, env: Env): void {
  if (node.importKind === 'type') return;
  const imported = load(node.source, env);
  for (const specifier of node.specifiers) {
    assign(specifier.local, pick(imported, specifier), env);
  }
}

function readNamedExport(node: ExportNamedDeclaration, env: Env): void {
  const { declaration, source, specifiers } = node;
  const exportVariable = (name: string, as = name): void => {
    const binding = env.scope.find(name);
    if (!binding) return;
    binding.isCaptured = true;
    env.file.exports.declare(as, binding.cell);
  };
  if (declaration) {
    execute(declaration, env);
    for (const name of namesIn(declaration)) exportVariable(name);
  }
  const imported = source && load(source, env);
  for (const specifier of specifiers) {
    const name = nameOf(specifier.exported);
    if (imported) env.file.exports.declare(name, pick(imported, specifier));
    else if (specifier.type === 'ExportSpecifier') exportVariable(specifier.local.name, name);
  }
}

function readDefault(node: Node, env: Env): Cell {
  if (node.type === 'TSDeclareFunction' || node.type === 'TSInterfaceDeclaration') {
    return env.flow.cell();
  }
  if (node.type !== 'FunctionDeclaration' && node.type !== 'ClassDeclaration') {
    return evaluate(node, env, 'default');
  }
  const isClass = node.type === 'ClassDeclaration';
  const value = isClass ? readClass(node, env) : readFunction(node, env, { name: 'default' });
  if (node.id) env.scope.find(node.id.name)?.cell.add(value);
  return env.flow.of(value);
}

function pick({ exports, defaultExport }: Imported, specifier: Node): Cell {
  if (specifier.type.endsWith('NamespaceSpecifier')) return exports;
  const name =
    specifier.type === 'ImportSpecifier'
      ? nameOf(specifier.imported)
      : specifier.type === 'ExportSpecifier'
        ? nameOf(specifier.local)
        : 'default';
  return name === 'default' ? defaultExport : propertyOf(exports, name);
}

function nameOf(node: Node): string {
  return node.type === 'Identifier' ? node.name : stringOf(node)!;
}
