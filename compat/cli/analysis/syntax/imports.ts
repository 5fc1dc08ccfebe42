import type { ExportNamedDeclaration, ImportDeclaration, Node } from '@babel/types';
import { propertyOf } from '../flow/call';
import type { Cell } from '../flow/cell';
import { UNKNOWN } from '../flow/value';
import type { Imported } from '../modules';
import { readClass } from './classes';
import { placeOf, type Env } from './env';
import { evaluate } from './expressions';
import { readFunction } from './functions';
import { stringOf } from './nodes';
import { assign } from './patterns';
import { namesIn } from './scope';
import { execute } from './statements';

function load(source: Node, env: Env): Imported {
  return env.file.modules.load(stringOf(source)!, placeOf(source, env));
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
