import type { Node } from '@babel/types';
import type { Facts } from '../facts';
import type { Cell, Flow } from '../flow/cell';
import type { Fn } from '../flow/functions';
import type { Obj } from '../flow/objects';
import type { Place } from '../flow/value';
import type { Operand } from '../flow/wait';
import type { Modules } from '../modules';
import type { Binding, Scope } from './scope';

/** Where the reader is. Nothing in `Facts` may hold on to it, since it holds the syntax tree. */
export interface Env {
  flow: Flow;
  file: FileState;
  frame: Frame;
  scope: Scope;
}

export interface FileState {
  path: string;
  text: string;
  facts: Facts;
  modules: Modules;
  /** The `exports` that the module starts with. */
  exports: Obj;
  exportsVariable: Cell;
  topLevel: Frame;
  replacesExports: boolean;
  /** It is TypeScript. */
  isTyped: boolean;
  /** It imports a library that runs generators in a way of its own. */
  hasOwnRunner: boolean;
  /** It loads by a computed path, so that any string in it may be one. */
  computesPaths: boolean;
  /** The expression that is being read, after those around it. */
  ancestors: Node[];
  /** What is known of an expression before it is read. */
  operands: Map<Node, Operand>;
  returned: Map<Node, { fn: Fn; isAll: boolean }>;
  /** The yields whose value is returned at once. */
  passedOn: Set<Node>;
}

/** The innermost function, or the file. */
export interface Frame {
  fn?: Fn;
  /** The function that `this` and `arguments` belong to. */
  owner?: Fn;
  self: Cell;
  /** What `super(…)` calls, and what `super.name` reads from. */
  parent?: { constructor: Cell; members: Cell };
  params: Binding[];
  /** For each parameter, the yields that run it, and the mentions by which one hands it on. */
  yieldsOf: Node[][];
  writes: Set<string | number>;
  /** The first yield that every call comes to, and whether the reader is past it. */
  pause?: Node;
  hasPaused?: boolean;
  isInTry: boolean;
  returnType?: Node | null;
  body?: Node;
}

export function frameOf(self: Cell, known?: Partial<Frame>): Frame {
  return { self, params: [], yieldsOf: [], writes: new Set(), isInTry: false, ...known };
}

/** `anchor` is the part whose line a reader would name. */
export function placeOf(node: Node, { file }: Env, anchor = node): Place {
  const { line, column } = anchor.loc!.start;
  return { path: file.path, line, column: column + 1, start: node.start!, end: node.end! };
}

export function textOf(node: Node, { file }: Env): string {
  return file.text.slice(node.start!, node.end!);
}

export function inBlock(env: Env, statements: Node[] = []): Env {
  const scope = env.scope.inner();
  scope.declareLexical(statements);
  return { ...env, scope };
}

/** Notes syntax that stops the generator around it from becoming async. */
export function fault(reason: string, node: Node, env: Env): void {
  for (const fn of [env.frame.fn, env.frame.owner]) {
    if (fn?.body) fn.body.fault ??= { reason, place: placeOf(node, env) };
  }
}
