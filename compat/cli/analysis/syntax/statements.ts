import { isExpression, type Node, type VariableDeclaration } from '@babel/types';
import { itemsOf } from '../flow/call';
import { settle } from '../flow/pending';
import { NOTHING, PRIMITIVE, UNKNOWN } from '../flow/value';
import { readClass } from './classes';
import { fault, inBlock, placeOf, type Env } from './env';
import { evaluate } from './expressions';
import { noteCallResult, readFunction, readReturn } from './functions';
import { expectLeadingYields } from './held';
import { readModuleSyntax } from './imports';
import { childrenOf } from './nodes';
import { assign } from './patterns';

const ONLY_TYPES =
  /^(TS(Interface|TypeAlias|Enum)Declaration|TSDeclare|Declare|TypeAlias|Interface)/;

export function executeAll(statements: Node[], env: Env): void {
  if (env.frame.fn?.body) expectLeadingYields(statements, env);
  for (const statement of statements) execute(statement, env);
}

export function execute(node: Node, env: Env): void {
  env.file.ancestors.push(node);
  executeStatement(node, env);
  env.file.ancestors.pop();
}

function executeStatement(node: Node, env: Env): void {
  const { flow } = env;
  switch (node.type) {
    case 'BlockStatement':
    case 'TSModuleBlock':
    case 'StaticBlock':
      return executeAll(node.body, inBlock(env, node.body));
    case 'VariableDeclaration':
      return declareVariables(node, env);
    case 'FunctionDeclaration': {
      const fn = readFunction(node, env);
      env.scope.find(node.id!.name)?.cell.add(fn);
      if (!node.generator && !node.async) env.scope.shareWithOuter(node.id!.name, fn);
      return;
    }
    case 'ClassDeclaration':
      return env.scope.find(node.id!.name)?.cell.add(readClass(node, env));
    case 'ReturnStatement':
      return readReturn(node.argument, env);
    case 'ThrowStatement':
      return evaluate(node.argument, env).escape({ how: 'is thrown', place: placeOf(node, env) });
    case 'TryStatement': {
      const wasInTry = env.frame.isInTry;
      env.frame.isInTry = true;
      executeChildren(node, env);
      env.frame.isInTry = wasInTry;
      return;
    }
    case 'CatchClause': {
      const inner = inBlock(env);
      if (node.param) {
        inner.scope.declareAll(node.param);
        assign(node.param, flow.of(UNKNOWN), inner);
      }
      return execute(node.body, inner);
    }
    case 'ForStatement':
      return executeChildren(node, inBlock(env, node.init ? [node.init] : []));
    case 'ForInStatement':
    case 'ForOfStatement':
      return executeLoop(node, inBlock(env, [node.left]));
    case 'SwitchStatement':
      return executeChildren(
        node,
        inBlock(
          env,
          node.cases.flatMap((each) => each.consequent),
        ),
      );
    case 'LabeledStatement':
      if (node.label.name === 'await') fault('It uses await as a name', node, env);
      return execute(node.body, env);
    case 'WithStatement':
      fault('It has a with statement', node, env);
      evaluate(node.object, env).escape({ how: 'is used by with', place: placeOf(node, env) });
      return execute(node.body, env);
    case 'BreakStatement':
    case 'ContinueStatement':
      return;
    default:
      if (!ONLY_TYPES.test(node.type) && !readModuleSyntax(node, env)) executeChildren(node, env);
  }
}

function executeChildren(node: Node, env: Env): void {
  for (const child of childrenOf(node)) {
    if (isExpression(child)) evaluate(child, env);
    else execute(child, env);
  }
}

function declareVariables(node: VariableDeclaration, env: Env): void {
  if (node.declare) return;
  for (const { id, init } of node.declarations) {
    const name = id.type === 'Identifier' ? id.name : undefined;
    assign(id, init ? evaluate(init, env, name) : env.flow.of(NOTHING), env);
    if (name && init) noteCallResult(name, init, env);
  }
}

function executeLoop(
  node: Extract<Node, { type: 'ForInStatement' | 'ForOfStatement' }>,
  env: Env,
): void {
  const { left, right, body } = node;
  const source = evaluate(right, env);
  let items = env.flow.of(PRIMITIVE);
  if (node.type === 'ForOfStatement') {
    items = itemsOf(source, placeOf(node, env));
    if (node.await) settle(items, (items = env.flow.cell()));
  }
  assign(left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left, items, env);
  execute(body, env);
}
