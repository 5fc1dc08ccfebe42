import { spanOf } from '../../rewrite/editor';
import { editOptions, Options } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { addFunction, everyUseOf, localOf, replaceUse } from './adapters';
import type { Use } from './each-call';
import { adaptCallers } from './old-callers';
import { predates } from './predates';
import { swap } from './swap';

const METHODS = 'GET,HEAD,PUT,POST,DELETE';
const RENAMED = { methods: 'allowMethods', headers: 'allowHeaders', expose: 'exposeHeaders' };
const KNOWN = ['origin', 'credentials', 'maxAge', ...Object.keys(RENAMED)];

export function upgradeCors(work: Work): void {
  const uses = everyUseOf(work);
  swap(work, '@koa/cors', '^5.0.0');
  for (const use of uses) {
    const { script } = use;
    const call = script.callOf(use.node);
    if (call && isPlain(new Options(script, call.arguments[0]))) {
      editOptions(script, call, 0, translate);
      script.editor.wrap(
        spanOf(call),
        `${addFunction(script, 'endingOptions', endingOptions)}(`,
        ')',
      );
    } else replaceUse(use, addAdapter(work, use));
  }
  adaptCallers(work);
  work.differs(
    '@koa/cors allows what koa-cors allowed, but sends each header only where a browser reads it (the methods, for one, only to a preflight), and adds Vary: Origin.',
  );
}

/** Whether the text shows that no request is stopped, and whether `*` meets credentials. */
function isPlain(options: Options): boolean {
  const [origin, credentials] = [options.value('origin'), options.value('credentials')];
  return (
    (!options.mayHave('origin') || Boolean(origin)) &&
    (!options.mayHave('credentials') || typeof credentials === 'boolean')
  );
}

function translate(options: Options): void {
  const origin = options.value('origin') ?? true;
  const maxAge = options.value('maxAge');
  options.drop(...options.names.filter((name) => !KNOWN.includes(name)));
  if (origin === true) {
    options.set(
      'origin',
      `(ctx) => ctx.get(${options.quoted('Origin')}) || ${options.quoted('*')}`,
    );
  }
  // A browser refuses the two together, but @koa/cors would name the origin instead.
  if (origin === '*') options.drop('credentials');
  if (typeof maxAge === 'string') options.drop('maxAge');
  if (maxAge === 0) options.set('maxAge', options.quoted('0'));
  for (const [name, to] of Object.entries(RENAMED)) options.rename(name, to);
  if (!options.mayHave('methods')) options.set('allowMethods', options.quoted(METHODS));
  options.set('keepHeadersOnError', 'false');
}

function endingOptions(name: string): string {
  return `
// Answers every OPTIONS request. By itself, @koa/cors lets those through that are no preflight.
function ${name}(middleware) {
  return (ctx, next) =>
    middleware(ctx, ctx.method === 'OPTIONS' ? () => { ctx.status = 204; } : next);
}`;
}

/** For options that are only known when the app runs. */
function addAdapter(work: Work, use: Use): string {
  const { script } = use;
  const cors = localOf(use, '@koa/cors', 'cors');
  const ending = addFunction(script, 'endingOptions', endingOptions);
  const isEarly = predates(work, '0.0.15');
  const origin = isEarly ? 'options.origin ?? true' : 'options.origin';
  return addFunction(
    script,
    'allowOrigins',
    (name) => `
// Takes the options of koa-cors. An origin of false stops the request, and undefined allows none.
function ${name}(given = {}) {
  const options = { origin: true, methods: '${METHODS}', ...given };
  return async (ctx, next) => {
    let origin = ${origin};
    if (origin === true) origin = ctx.get('Origin') || '*';
    else if (typeof origin === 'function') origin = options.origin(ctx.request);
    else if (origin && typeof origin !== 'string') origin = undefined;
    if (origin === false) return;
    const middleware = ${cors}({
      origin: () => origin && String(origin),
      credentials: options.credentials === true && String(origin) !== '*',
      allowMethods: options.methods,
      allowHeaders: options.headers,
      exposeHeaders: options.expose,
      maxAge: typeof options.maxAge === 'number' ? String(options.maxAge) : undefined,
      keepHeadersOnError: false,
    });
    await ${ending}(middleware)(ctx, next);
  };
}`,
  );
}
