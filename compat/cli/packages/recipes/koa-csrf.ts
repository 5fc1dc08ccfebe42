import { spanOf } from '../../rewrite/editor';
import { editOptions, Options } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { addFunction, everyUseOf } from './adapters';
import type { Use } from './each-call';
import { adaptCallers } from './old-callers';
import { standIn } from './stand-in';
import { swap } from './swap';

export function upgradeCsrf(work: Work): void {
  const uses = everyUseOf(work, ['middleware']);
  for (const { script, node } of uses) {
    const options = script.callOf(node)?.arguments.at(-1);
    const own = options && new Options(script, options).node('middleware');
    if (!own) continue;
    const text =
      'No later koa-csrf runs middleware of the app. Call csrf(app), give that middleware to app.use, and upgrade again.';
    work.refuse(text, script.spotOf(own));
  }
  if (uses.every(isPlain) && work.scripts(/assertCSRF/i).length === 0) toMiddleware(work, uses);
  else toLibrary(work, uses);
  adaptCallers(work);
}

/** Whether it is `csrf()` or `csrf({ … })`. */
function isPlain({ script, node, member }: Use): boolean {
  const call = script.callOf(node);
  return (
    !member && call?.type === 'CallExpression' && new Options(script, call.arguments[0]).isKnown
  );
}

function toMiddleware(work: Work, uses: Use[]): void {
  swap(work, 'koa-csrf', '^3.0.8');
  for (const { script, node } of uses) {
    const call = script.callOf(node)!;
    editOptions(script, call, 0, (options) => {
      // It meant nothing before, and would exempt requests now.
      options.drop('excludedMethods');
      options.set('invalidTokenMessage', options.quoted('invalid csrf token'));
    });
    if (node.type === 'CallExpression') script.editor.wrap(spanOf(node), '(', ')');
    script.editor.prefix(call.start!, 'new ');
  }
  work.differs(
    'koa-csrf goes to version 3, since version 5 checks nothing where there is no session. It says "invalid csrf token" for a missing token or secret too, and starts a session for such a request. It also reads the csrf-token and xsrf-token headers, but no longer a body that is just the token.',
  );
}

/** Later releases have no `csrf(app)` and no `assertCSRF`, so the app calls the library behind them. */
function toLibrary(work: Work, uses: Use[]): void {
  const checkIn = (script: Use['script']): string => addFunction(script, 'checkCsrf', check);
  standIn(work, {
    successor: 'csrf',
    holder: 'Tokens',
    name: 'csrf',
    code: (name, exported, script) => `
// Gives contexts a csrf token and assertCSRF. Without an app, it gives middleware that checks too.
function ${name}(first, second) {
  const app = first?.context && first;
  const options = (app ? second : first) ?? {};
  const tokens = new (${exported})(options);
  const extend = (context, request, response) => {
    const get = function () {
      const ctx = this.ctx ?? this;
      return ctx.session ? (ctx._csrf ??= tokens.create((ctx.session.secret ||= tokens.secretSync()))) : null;
    };
    const assertCSRF = function (body) {
      const ctx = this.ctx ?? this;
      const inQuery = !options.disableQuery && ctx.query._csrf;
      const token = body?._csrf || inQuery || ctx.get('x-csrf-token') || ctx.get('x-xsrf-token') || body;
      ctx.assert(ctx.session.secret, 403, 'secret is missing');
      ctx.assert(token, 403, 'token is missing');
      ctx.assert(tokens.verify(ctx.session.secret, token), 403, 'invalid csrf token');
      return this;
    };
    for (const each of [context, response]) Object.defineProperty(each, 'csrf', { get, configurable: true, enumerable: true });
    for (const each of [context, request]) Object.assign(each, { assertCSRF, assertCsrf: assertCSRF });
  };
  if (app) extend(app.context, app.request, app.response);
  return app || ((ctx, next) => {
    extend(ctx, ctx.request, ctx.response);
    return ${checkIn(script)}(ctx, next);
  });
}`,
  });
  for (const { script, node, member } of uses) if (member) script.replace(node, checkIn(script));
  work.manifest.replace(work.from.alias, 'csrf', '^3.1.0');
}

function check(name: string): string {
  return `
function ${name}(ctx, next) {
  if (!['GET', 'HEAD', 'OPTIONS'].includes(ctx.method)) ctx.assertCSRF(ctx.request.body);
  return next();
}`;
}
