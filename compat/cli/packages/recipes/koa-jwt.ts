import { isFunction, type Node } from '@babel/types';
import { callsMethod, keyOf } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import { operand, valueCode } from '../../rewrite/script/objects';
import type { Work } from '../recipe';
import {
  addFunction,
  addPackage,
  everyUseOf,
  localOf,
  needPackage,
  type Release,
} from './adapters';
import type { Use } from './each-call';
import { adaptCallers } from './old-callers';
import { predates } from './predates';
import { swap } from './swap';

/** The release that koa-jwt handed on. Later ones refuse some payloads and options. */
const JSONWEBTOKEN: Release = ['jsonwebtoken', '^5.7.0'];
const OF_JSONWEBTOKEN = /^(sign|verify|decode)$/;

export function upgradeJwt(work: Work): void {
  const uses = everyUseOf(work);
  const { alias } = work.from;
  swap(work, 'koa-jwt', '^4.0.4');
  const signs = (use: Use): boolean =>
    OF_JSONWEBTOKEN.test(keyOf(use.script.tree.parentOf(use.node)!) ?? '');

  for (const script of work.importers()) {
    for (const imported of script.importsOf(alias)) {
      const own = uses.filter((use) => imported.uses.includes(use.node));
      const onlySigns = own.every(signs) && own.length + imported.picked.length > 0;
      if (onlySigns) {
        script.redirect(imported, addPackage(work, JSONWEBTOKEN));
        continue;
      }
      if (imported.picked.length > 0) {
        const text =
          'koa-jwt no longer has sign, verify and decode. Import them from jsonwebtoken, and upgrade again.';
        work.refuse(text, script.spotOf(imported.node));
      }
      for (const use of own) {
        if (!signs(use) && !script.callOf(use.node)) {
          const text =
            'koa-jwt is handed on here, and no longer has sign, verify and decode. Import it in each file that uses it, and upgrade again.';
          work.refuse(text, script.spotOf(use.node));
        }
        const name = signs(use)
          ? needPackage(work, script, JSONWEBTOKEN, 'jsonwebtoken')
          : addAdapter(work, use);
        script.replace(use.node, name);
      }
    }
  }
  for (const script of work.importers()) passContexts(script);
  adaptCallers(work);
  work.differs(
    'koa-jwt now checks tokens with jsonwebtoken 9, which refuses a token whose algorithm does not fit the key. With no secret it answers 401, and no longer 500.',
  );
  if (!predates(work, '1.3.0'))
    work.differs('With passthrough, ctx.state.token no longer holds a token that is not valid.');
}

function addAdapter(work: Work, use: Use): string {
  const jwt = localOf(use, 'koa-jwt', 'jwt');
  const isEarly = predates(work, '1.3.0');
  const missing = isEarly ? 'No Authorization header found' : 'No authentication token found';
  // Before 1.3, a request for which `getToken` found nothing was not searched any further.
  const getToken = `options.getToken.call(ctx${isEarly ? ") || 'none'" : ', options)'}`;
  const tokenKey = isEarly ? 'undefined' : "options.tokenKey || 'token'";
  const badHeader = isEarly
    ? "ctx.get('Authorization').split(' ').length === 2 ? 'Invalid token\\n' : `${message}\\n`"
    : '`${message}\\n`';
  return addFunction(
    use.script,
    'requireToken',
    (name) => `
// Takes the options of koa-jwt 1, and refuses a request in its words.
function ${name}(options = {}) {
  const check = ${jwt}({
    ...options,
    tokenKey: ${tokenKey},
    getToken: options.getToken && ((ctx) => ${getToken}),
  });
  const middleware = async (ctx, next) => {
    ctx.state[options.key || 'user'] = undefined;
    await check(ctx, async () => {}).catch(({ message, originalError }) => {
      if (originalError) ctx.throw(401, \`Invalid token\${options.debug ? \` - \${message}\` : ''}\\n\`);
      if (!message.startsWith('Bad Authorization')) ctx.throw(401, '${missing}\\n');
      ctx.throw(401, ${badHeader});
    });
    await next();
  };
  return Object.assign(middleware, { unless: check.unless });
}`,
  );
}

/** koa-unless gave its test the context as `this`, and now gives it as an argument. */
function passContexts(script: Script): void {
  const { tree, editor } = script;
  const testOf = (given: Node): Node | undefined => {
    const options = tree.valueOf(given);
    if (options.type !== 'ObjectExpression') return isFunction(options) ? given : undefined;
    const custom = options.properties.find((part) => keyOf(part) === 'custom');
    return custom?.type === 'ObjectProperty' ? custom.value : custom;
  };
  for (const call of tree.nodes.filter((node) => callsMethod(node, 'unless'))) {
    const test = call.arguments[0] && testOf(call.arguments[0]);
    if (!test || test.type === 'ArrowFunctionExpression') continue;
    const ctx = script.freeName('ctx');
    const isMethod = test.type === 'ObjectMethod';
    const fn = isMethod ? `(${valueCode(script, test)})` : operand(editor.current(test));
    const isShorthand = isMethod || (tree.parentOf(test) as { shorthand?: boolean }).shorthand;
    script.replace(test, `${isShorthand ? 'custom: ' : ''}(${ctx}) => ${fn}.call(${ctx})`);
  }
}
