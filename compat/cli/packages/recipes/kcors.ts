import { isFunction } from '@babel/types';
import { editOptions, Options } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { addFunction, everyUseOf, localOf, needCo, replaceUse } from './adapters';
import type { Use } from './each-call';
import { adaptCallers } from './old-callers';
import { predates } from './predates';
import { swap } from './swap';

export function upgradeKcors(work: Work): void {
  const uses = everyUseOf(work);
  swap(work, '@koa/cors', '^5.0.0');
  for (const use of uses) {
    const { script } = use;
    const call = script.callOf(use.node);
    const given = call && new Options(script, call.arguments[0]);
    if (given && (!given.mayHave('origin') || typeof given.value('origin') === 'string')) {
      editOptions(script, call, 0, (options) => translate(work, options));
    } else replaceUse(use, addAdapter(work, use));
  }
  adaptCallers(work);
  if (predates(work, '1.3.0')) work.differs('@koa/cors adds Vary: Origin to each response.');
  else work.differs('@koa/cors keeps Vary: Origin on an error response too.');
}

function translate(work: Work, options: Options): void {
  // A request with no origin got no headers.
  const asked = `(ctx) => ctx.get(${options.quoted('Origin')})`;
  const origin = options.value('origin');
  options.set('origin', origin ? `${asked} && ${options.code('origin')}` : asked);
  // A browser refuses the two together, but @koa/cors would name the origin instead.
  if (origin === '*') options.drop('credentials');
  if (predates(work, '1.3.0'))
    options.default('allowMethods', options.quoted('GET,HEAD,PUT,POST,DELETE'));
  if (predates(work, '1.2.0')) options.set('keepHeadersOnError', 'false');
}

/** For an origin that is only known when the app runs. */
function addAdapter(work: Work, use: Use): string {
  const { script } = use;
  const cors = localOf(use, '@koa/cors', 'cors');
  const mayBeGenerator = script.importsOf(work.from.alias).some(({ uses }) =>
    uses.some((node) => {
      const call = script.callOf(node);
      const options = call && new Options(script, call.arguments[0]);
      if (!options?.isKnown) return true;
      const origin = options.node('origin') && script.tree.valueOf(options.node('origin')!);
      return (
        origin && !origin.type.endsWith('Literal') && (!isFunction(origin) || origin.generator)
      );
    }),
  );
  const ask = mayBeGenerator
    ? `${needCo(work, script)}.call(ctx, options.origin(ctx))`
    : 'options.origin(ctx)';
  const methods = `GET,HEAD,PUT,POST,DELETE${predates(work, '1.3.0') ? '' : ',PATCH'}`;
  const onError = predates(work, '1.2.0') ? '\n      keepHeadersOnError: false,' : '';
  return addFunction(
    script,
    'allowOrigins',
    (name) => `
// Allows the origin that asks unless the options name one, and never * with credentials.
function ${name}(options = {}) {
  return async (ctx, next) => {
    let origin = ctx.get('Origin');
    if (origin && typeof options.origin === 'function') origin = await ${ask};
    else if (origin && options.origin) origin = options.origin;
    const middleware = ${cors}({
      ...options,
      origin: () => origin,
      credentials: Boolean(options.credentials) && origin !== '*',
      allowMethods: options.allowMethods ?? '${methods}',${onError}
    });
    await middleware(ctx, next);
  };
}`,
  );
}
