import type { Node } from '@babel/types';
import { callsMethod } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import { editOptions } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { usesIn } from './adapters';
import { membersNamed } from './contexts';
import { keepOwnCalls, madeBy } from './own-calls';
import { swap } from './swap';

export function upgradeCsrf(work: Work): void {
  const refuse = (script: Script, node: Node): never =>
    work.refuse(
      'Later releases of koa-csrf are only middleware, with no assertCSRF and no csrf(app). Leave the check to app.use(csrf()), and upgrade again.',
      script.spotOf(node),
    );
  const uses = usesIn(work);
  for (const script of work.scripts(/assertCSRF/i)) {
    for (const member of membersNamed(script, /^assertCSRF$/i)) refuse(script, member);
  }
  // Version 5 checks nothing where there is no session, and has no `ctx.csrf`.
  swap(work, 'koa-csrf', '^3.0.8');
  for (const { script, node, call } of uses) {
    if (!call || script.tree.parentOf(call)!.type === 'ExpressionStatement')
      return refuse(script, node);
    const parent = script.tree.parentOf(call)!;
    const isKept = parent.type === 'VariableDeclarator' || callsMethod(parent, 'use');
    editOptions(script, call, 0, (options) => {
      if (options.node('middleware') || (!options.isKnown && !isKept)) refuse(script, node);
      // It meant nothing before, and would exempt requests now.
      options.drop('excludedMethods');
      if (!options.isKnown)
        options.set(
          'excludedMethods',
          `[${['GET', 'HEAD', 'OPTIONS'].map((name) => options.quoted(name)).join(', ')}]`,
        );
      options.set('invalidTokenMessage', options.quoted('invalid csrf token'));
    });
    if (call.type === 'NewExpression') continue;
    if (node.type === 'CallExpression')
      script.editor.wrap({ start: node.start!, end: node.end! }, '(', ')');
    script.editor.prefix(call.start!, 'new ');
  }
  keepOwnCalls(work, madeBy(uses));
  work.differs(
    'koa-csrf goes to version 3, since version 5 checks nothing where there is no session. It says "invalid csrf token" for a missing token or secret too, starts a session for such a request, and also reads the csrf-token and xsrf-token headers, but no longer a body that is just the token.',
  );
}
