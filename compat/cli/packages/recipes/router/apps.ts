import { isFunction, isStatement, type Node } from '@babel/types';
import { isMember, isPath, keyOf } from '../../../analysis/syntax/nodes';
import { spanOf } from '../../../rewrite/editor';
import { statementsOf } from '../../../rewrite/expressions';
import type { Script } from '../../../rewrite/script';
import { styleOf } from '../../../rewrite/style';
import type { Work } from '../../recipe';
import { methodOf, type Router, type Site } from './sites';
import type { Usage } from './usage';

/**
 * `router(app)` gave the app the router's methods, and kept the router in `app.router`. Only the
 * latter stays, so that each file which has the app can still add its routes.
 */
export function moveToRouters(work: Work, { routers, sites }: Usage): void {
  const onApps = sites.filter(({ isOnApp }) => isOnApp);
  for (const site of onApps) moveCall(work, site, onApps);
  for (const router of routers) {
    if (router.app) assignRouter(work, router, router.app);
    else if (work.from.major === 3 && router.node.type !== 'NewExpression') {
      const text =
        'The app that this router is given cannot be seen. Call it app, and upgrade again.';
      work.refuse(text, router.spot);
    }
  }
}

function moveCall(work: Work, { script, node, spot, method: name }: Site, all: Site[]): void {
  const method = methodOf(node);
  const isMoved = (other: Node | undefined): boolean => all.some((site) => site.node === other);
  const parent = script.tree.parentOf(node)!;
  const isKept = isMember(parent)
    ? !isMoved(script.callOf(parent))
    : /^(VariableDeclarator|AssignmentExpression)$/.test(parent.type);
  if (!isMember(method) || (isKept && name !== 'url')) {
    const text =
      'This call will give the router, not the app. Make it a statement of its own, and upgrade again.';
    work.refuse(text, spot);
  }
  if (isMoved(method.object)) return;
  script.editor.suffix(method.object.end!, '.router');
  if (keyOf(node.callee) !== keyOf(method))
    script.editor.suffix(node.arguments[0]!.end!, '.router');
}

function assignRouter(work: Work, { script, node, spot }: Router, app: Node): void {
  if (!isPath(app)) work.refuse('Keep the app in a variable, and upgrade again.', spot);
  const { editor } = script;
  const [name, options] = node.arguments.map((arg) => editor.original(arg));
  const router = `${name}.router`;
  const callee = editor.current(node.callee);
  const isNew = node.type === 'NewExpression';
  const steps = [`${router} = ${isNew ? 'new ' : ''}${callee}(${options ?? ''})`];
  if (work.from.major === 4 && !isNew) steps.push(`${name}.use(${router}.allowedMethods())`);
  const value = isNew ? router : `${router}.middleware()`;

  const statement = statementOf(script, node);
  if (!statement) return script.replace(node, `(${[...steps, value].join(', ')})`);
  const indent = /[ \t]*$/.exec(editor.text.slice(0, statement.start!))![0];
  const end = styleOf(editor).semicolon + editor.lineEnd + indent;
  if (isNew && script.tree.parentOf(node) === statement) return script.replace(node, steps[0]!);
  editor.replace(spanOf(node), value);
  editor.prefix(statement.start!, steps.map((step) => step + end).join(''));
}

/** The statement before which the router can be made, with nothing else done in between. */
function statementOf({ tree }: Script, node: Node): Node | undefined {
  const ancestors = tree.ancestorsOf(node);
  const index = ancestors.findIndex((each) => isStatement(each) || isFunction(each));
  const isDirect = ancestors
    .slice(0, index)
    .every((each) => each.type === 'CallExpression' && isPath(each.callee));
  const statement = ancestors[index]!;
  const isListed = statementsOf(ancestors[index + 1]).includes(statement);
  return isDirect && isListed && statement.type === 'ExpressionStatement' ? statement : undefined;
}
