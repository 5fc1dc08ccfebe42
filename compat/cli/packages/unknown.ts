import path from 'node:path';
import { isFunction, isIdentifier, traverseFast, type Node } from '@babel/types';
import { readSource } from '../project/read';
import { resolveScript } from './reading/files';

/** How much of a package is read, starting at its entry point. */
const MAX_FILES = 50;

/** Members that show `this` to be a Koa context. */
const CONTEXT_MEMBERS = new Set(['request', 'response', 'req', 'res', 'status', 'body', 'throw']);

/**
 * Whether the files that a package loads have generator middleware, and nothing for Koa 2. A
 * package that offers both, or converts its own generators, runs on Koa 3 already.
 */
export function hasLegacyMiddleware(folder: string): boolean {
  const files = new Set(resolveScript(path.join(folder, 'package.json'), './'));
  let legacy = false;
  let modern = false;
  for (const file of files) {
    const source = readSource(file);
    if (!('ast' in source)) continue;
    traverseFast(source.ast, (node) => {
      legacy ||= isGeneratorMiddleware(node);
      const request = requiredBy(node);
      modern ||= request === 'koa-convert' || takesContextAndNext(node);
      const followed = request?.startsWith('.') ? request : passedOnBy(node);
      if (followed && files.size < MAX_FILES) {
        for (const required of resolveScript(file, followed)) files.add(required);
      }
    });
  }
  return legacy && !modern;
}

function isGeneratorMiddleware(node: Node): boolean {
  if (!isFunction(node) || !node.generator || node.async || node.params.length > 1) return false;
  if (node.params.length === 1) return isIdentifier(node.params[0], { name: 'next' });
  if (node.type !== 'FunctionExpression') return false;
  let usesContext = false;
  traverseFast(node.body, (inner) => {
    usesContext ||=
      inner.type === 'MemberExpression' &&
      inner.object.type === 'ThisExpression' &&
      isIdentifier(inner.property) &&
      CONTEXT_MEMBERS.has(inner.property.name);
  });
  return usesContext;
}

function takesContextAndNext(node: Node): boolean {
  if (!isFunction(node) || node.generator || node.params.length !== 2) return false;
  const [context, next] = node.params;
  return (
    isIdentifier(context) &&
    /^(ctx|context)$/.test(context.name) &&
    isIdentifier(next, { name: 'next' })
  );
}

function requiredBy(node: Node): string | undefined {
  if (node.type === 'ImportDeclaration') return node.source.value;
  if (node.type !== 'CallExpression' || !isIdentifier(node.callee, { name: 'require' })) return;
  const [request] = node.arguments;
  return request?.type === 'StringLiteral' ? request.value : undefined;
}

/** The Koa package in `exports.name = require('koa-name')`, as a bundle of middleware has. */
function passedOnBy(node: Node): string | undefined {
  if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return;
  const request = requiredBy(node.right);
  return request?.startsWith('koa-') ? request : undefined;
}
