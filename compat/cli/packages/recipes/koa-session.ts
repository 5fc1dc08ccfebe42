import type { Node } from '@babel/types';
import { callsMethod, isPath, keyOf, type Invocation } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import { editOptions, type Options } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { everyUseOf, refuseUse } from './adapters';
import { assignedTo, isContext, membersNamed } from './contexts';
import { adaptCallers } from './old-callers';
import { keepStore } from './stores';
import { swap } from './swap';

/** Version 7 refuses to start on an option of another type. */
const TYPES = {
  maxAge: 'number',
  sameSite: 'string',
  prefix: 'string',
  secure: 'boolean',
  httpOnly: 'boolean',
  signed: 'boolean',
  overwrite: 'boolean',
  rolling: 'boolean',
  renew: 'boolean',
};

export function upgradeSession(work: Work): void {
  const { major = 3 } = work.from;
  const uses = everyUseOf(work);
  const fitNewest = uses.map(({ script, node }) => {
    const call = script.callOf(node);
    if (!call) refuseUse(work, script, node);
    const index = major < 3 ? 0 : optionsIndex(work, script, call);
    const fits = editOptions(script, call, index, (options) => {
      keepOptions(work, script, options);
      return hasNewestTypes(script, options);
    });
    if (major < 3) script.editor.suffix(call.end! - 1, `, ${appOf(work, script, call)}`);
    return fits;
  });

  if (fitNewest.every(Boolean)) {
    swap(work, 'koa-session', '^7.0.2');
    for (const script of work.importers()) takeNamedExport(work, script);
  } else {
    swap(work, 'koa-session', '^6.4.0');
    work.differs(
      'koa-session goes to version 6, since version 7 refuses to start on an option of another type than it expects, and the code does not show their types.',
    );
  }
  for (const script of work.scripts(/\.session/)) keepMembers(script);
  adaptCallers(work);
}

/** To `require`, version 7 is no function. */
function takeNamedExport(work: Work, script: Script): void {
  for (const { node, uses } of script.importsOf(work.from.alias)) {
    if (node.type === 'ImportDeclaration') continue;
    const places = node.type === 'CallExpression' ? [node] : uses;
    for (const place of places) script.editor.suffix(place.end!, '.createSession');
  }
}

function keepOptions(work: Work, script: Script, options: Options): void {
  const { major = 3 } = work.from;
  options.default('key', options.quoted('koa:sess'), '||');
  if (options.isKnown && !options.mayHave('maxAge')) options.rename('maxage', 'maxAge');
  // Version 2 put no expiry into the cookie.
  if (major < 3) options.default('maxAge', options.quoted('session'), '||');
  // These meant nothing before version 4.
  if (major < 4) options.drop('store', 'rolling', 'renew');
  else keepStore(work, script, options);

  const contextStore = options.node('ContextStore');
  if (contextStore && major < 4) options.drop('ContextStore');
  else if (contextStore) {
    work.refuse(
      'The new koa-session cannot run a ContextStore whose methods are generators. Make them async, and upgrade koa-session by hand with key: "koa:sess".',
      script.spotOf(contextStore),
    );
  }
  const decode = options.node('decode');
  if (decode && major < 4) {
    work.differs(
      'koa-session now ends a session after its maxAge even if the app decodes the cookie itself.',
      script.spotOf(decode),
    );
  }
}

function hasNewestTypes({ tree }: Script, options: Options): boolean {
  const typeOf = (name: string): string => {
    const node = tree.valueOf(options.node(name)!);
    if (node.type !== 'BinaryExpression') return typeof options.value(name);
    if (/^[!=]==?$/.test(node.operator)) return 'boolean';
    return node.operator === '*' ? 'number' : 'unknown';
  };
  const fits = (name: string): boolean => {
    const type = TYPES[(name === 'maxage' ? 'maxAge' : name) as keyof typeof TYPES];
    return (
      !type || typeOf(name) === type || (name === 'maxAge' && options.value(name) === 'session')
    );
  };
  return options.isKnown && options.names.every(fits);
}

/** The app and the options may come in either order. */
function optionsIndex(work: Work, script: Script, call: Invocation): number {
  const { tree, editor } = script;
  const isApp = (node: Node): boolean =>
    /(app|server|^this)$/i.test(editor.original(node)) ||
    tree.nodes.some(
      (use) =>
        callsMethod(use, 'use') && editor.original(use.callee.object) === editor.original(node),
    );
  const args: Node[] = call.arguments;
  if (args.length === 1 && args[0]!.type !== 'SpreadElement') return 1;
  const literal = args.findIndex((arg) => tree.valueOf(arg).type === 'ObjectExpression');
  if (literal !== -1) return literal;
  if (args.length === 2 && args.filter(isApp).length === 1) return 1 - args.findIndex(isApp);
  const text =
    'The code does not show which argument of koa-session is the app. Call that one app, and upgrade again.';
  work.refuse(text, script.spotOf(call));
}

/** Before version 3, it was not given the app. */
function appOf(work: Work, script: Script, call: Invocation): string {
  let app = script.tree.parentOf(call)!;
  while (callsMethod(app, 'use')) app = app.callee.object;
  if (isPath(app)) return script.editor.original(app);
  const text = 'The new koa-session needs the app. Write app.use(session(…)), and upgrade again.';
  work.refuse(text, script.spotOf(call));
}

function keepMembers(script: Script): void {
  for (const member of membersNamed(script, /^session(Key)?$/)) {
    if (!isContext(script, member.object)) continue;
    const value = assignedTo(script, member);
    if (keyOf(member) === 'session') {
      // Only `null` ends a session now.
      if (value && /^(undefined|void 0)$/.test(script.editor.original(value)))
        script.replace(value, 'null');
    } else if (!member.computed && !/\.sessionKey\s*=[^=]/.test(script.editor.text)) {
      script.replace(member.property, 'sessionOptions.key');
    }
  }
}
