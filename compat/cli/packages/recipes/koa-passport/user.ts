import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { Node } from '@babel/types';
import { isMember, isPath, keyOf, type Member } from '../../../analysis/syntax/nodes';
import { spanOf } from '../../../rewrite/editor';
import type { Script } from '../../../rewrite/script';
import type { Work } from '../../recipe';
import { assignedTo, isContext, membersNamed, renameMember } from '../contexts';

const HELD = /^(user|account|authInfo)$/;
const TEMPLATE = /\.(html?|hbs|handlebars|mustache|ejs|pug|jade|swig|njk|nunjucks|dust|marko|tpl)$/;

/** What was in `ctx.passport` is in `ctx.state`, which the app uses too. */
export function moveUser(work: Work): void {
  for (const script of work.scripts(/\bstate\b|koa-jwt/)) protectState(work, script);
  for (const script of work.scripts(/\bpassport\b/)) {
    for (const member of membersNamed(script, /^passport$/)) moveMember(script, member);
    movePatterns(script);
  }
  for (const file of templatesIn(work.root)) moveInTemplate(work, file);
}

function moveMember(script: Script, member: Member): void {
  const { tree, editor } = script;
  const parent = tree.parentOf(member)!;
  const holder = editor.original(member.object);
  const isRead = isMember(parent) && parent.object === member;
  if (isRead && !HELD.test(keyOf(parent) ?? '')) return;
  if (!isContext(script, member.object)) {
    // A session has a `passport.user` too, which stays.
    const isSession = /sess|conf/i.test(holder + editor.original(tree.valueOf(member.object)));
    if (isRead && !isSession && isPath(member))
      script.replace(member, `(${holder}.passport ?? ${holder}.state)`);
    return;
  }
  const isOwn = membersNamed(script, /^passport$/).some((other) => assignedTo(script, other));
  const isTaken = /^(Logical|Unary)Expression$|^(IfStatement|VariableDeclarator)$/.test(
    parent.type,
  );
  if (isRead || (isTaken && !isOwn)) renameMember(script, member, 'state');
  // Whatever is given the object must not get the rest of the state.
  else if (!isOwn) script.replace(member, `({ user: ${holder}.state.user })`);
}

/** `const { passport } = ctx` */
function movePatterns(script: Script): void {
  for (const node of script.tree.nodes) {
    if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern') continue;
    const part = node.id.properties.find((property) => keyOf(property) === 'passport');
    if (part?.type !== 'ObjectProperty' || !node.init || !isContext(script, node.init)) continue;
    if (/\.passport\s*=[^=]/.test(script.editor.text)) continue;
    script.replace(part, `state: ${script.editor.original(part.value)}`);
  }
}

function protectState(work: Work, script: Script): void {
  const { tree, editor } = script;
  const isPassports = (node: Node): boolean =>
    /^\w+\.(req|passport)\.user( \|\| (null|false))?$/.test(editor.original(tree.valueOf(node)));
  const refuse = (node: Node): never =>
    work.refuse(
      'ctx.state.user is set here, and the new koa-passport would take that for a signed-in user. Give it another name, and upgrade again.',
      script.spotOf(node),
    );
  const checkLiteral = (node: Node): void => {
    const value = tree.valueOf(node);
    if (value.type !== 'ObjectExpression') return;
    const user = value.properties.find((part) => keyOf(part) === 'user');
    if (user && !(user.type === 'ObjectProperty' && isPassports(user.value))) refuse(user);
  };

  for (const state of membersNamed(script, /^state$/)) {
    if (!isContext(script, state.object)) continue;
    const parent = tree.parentOf(state)!;
    const user = isMember(parent) && keyOf(parent) === 'user' && assignedTo(script, parent);
    if (user && !isPassports(user)) refuse(parent);
    // As in `Object.assign(ctx.state, { user })`.
    if (
      parent.type === 'CallExpression' &&
      /assign|extend|merge/.test(editor.original(parent.callee))
    ) {
      parent.arguments.forEach(checkLiteral);
    }
    const whole = assignedTo(script, state);
    if (!whole) continue;
    checkLiteral(whole);
    const code = editor.original(state);
    // A new state would sign the user out for the rest of the request.
    if (!editor.original(whole).includes(code)) {
      editor.wrap(spanOf(whole), `{ user: ${code}.user, _passport: ${code}._passport, ...`, ' }');
    }
  }
  if (script.importsOf('koa-jwt').length === 0) return;
  for (const node of tree.nodes) {
    const names = node.type === 'ObjectExpression' ? node.properties.map(keyOf) : [];
    if (names.includes('secret') && !names.includes('key')) refuse(node);
  }
}

function moveInTemplate(work: Work, file: string): void {
  const text = work.read(file)!;
  const moved = text.replace(/\b(koa|ctx|context)\.passport\.(?=user\b)/g, '$1.state.');
  if (moved !== text) work.write(file, moved);
  const line = moved.split('\n').findIndex((code) => /(?<!session\.)\bpassport\.user\b/.test(code));
  if (line === -1) return;
  work.differs('If this passport.user is read from the context, it has to be state.user now.', {
    path: file,
    line: line + 1,
  });
}

function templatesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (!entry.isDirectory()) return entry.isFile() && TEMPLATE.test(entry.name) ? file : [];
    return /^(\.|node_modules$|coverage$)/.test(entry.name) ? [] : templatesIn(file);
  });
}
