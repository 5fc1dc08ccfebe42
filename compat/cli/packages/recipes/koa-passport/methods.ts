import type { Node } from '@babel/types';
import { CONTEXT_NAME } from '../../../analysis/models/context';
import { isMember, keyOf, type Invocation, type Member } from '../../../analysis/syntax/nodes';
import type { Script } from '../../../rewrite/script';
import type { Work } from '../../recipe';
import { isContext, membersNamed } from '../contexts';
import { callBack, waitingWordAt, waitPlainly } from '../waiting';

const METHODS = /^(log[iI]n|log[oO]ut|is(A|Una)uthenticated)$/;

/** They are no longer on `ctx.req`, and `ctx.login` gives a promise instead of a thunk. */
export function keepMethods(work: Work): void {
  for (const script of work.scripts(/\.(log(in|out)|is(un)?authenticated)\b/i)) {
    for (const member of membersNamed(script, METHODS)) {
      const isLogin = /^login$/i.test(keyOf(member)!);
      const call = script.callOf(member);
      const request = script.tree.valueOf(member.object);
      if (isMember(request) && keyOf(request) === 'req' && isContext(script, request.object)) {
        moveToContext(work, script, member, request);
        if (isLogin && call) awaitLogin(script, call);
      } else if (isLogin && call && isContext(script, member.object)) {
        keepLogin(work, script, call);
      }
    }
  }
}

function moveToContext(work: Work, script: Script, member: Member, request: Member): void {
  const { tree, editor } = script;
  const ownerOf = (node: Node): Node | undefined =>
    tree.ancestorsOf(node).find(({ type }) => /^Function|Method$/.test(type));
  if (request.object.type === 'ThisExpression' && ownerOf(request) !== ownerOf(member)) {
    const text = `koa-passport no longer puts ${keyOf(member)} on the request. Call it on the context, and upgrade again.`;
    work.refuse(text, script.spotOf(member));
  }
  script.replace(member.object, editor.original(request.object));
}

/** `req.login(user, options, callback)` */
function awaitLogin(script: Script, call: Invocation): void {
  const { tree, editor } = script;
  const [before, callback] = call.arguments.slice(-2);
  if (!callback || tree.valueOf(callback).type === 'ObjectExpression') return;
  const error = script.freeName('error');
  editor.drop({ start: before!.end!, end: callback.start! });
  editor.suffix(before!.end!, `).catch((${error}) => ${error}).then(`);
  // What the callback throws still reaches the request.
  const isAlone = tree.parentOf(call)!.type === 'ExpressionStatement';
  const word = isAlone && waitingWordAt(script, call);
  if (word) editor.prefix(call.start!, `${word} `);
}

function keepLogin(work: Work, script: Script, call: Invocation): void {
  if (script.callOf(call)) return callBack(script, call);
  // The app's own method of that name is called in the same way.
  if (/[\s*]log[iI]n\s*(\(.*\{|[:=])/.test(script.editor.text)) return;
  const parent = script.tree.parentOf(call)!;
  if (parent.type !== 'ExpressionStatement') {
    const { object } = call.callee as Member;
    if (object.type === 'Identifier' && CONTEXT_NAME.test(object.name)) waitPlainly(script, call);
    return;
  }
  if (!waitingWordAt(script, call)) return;
  work.refuse(
    'This login is never waited for, so it does nothing, but the new koa-passport would sign the user in. Wait for it or remove it, and upgrade again.',
    script.spotOf(call),
  );
}
