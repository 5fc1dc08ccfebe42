import type { Recipe } from '../recipe';
import { adaptCallers } from './old-callers';
import { noteBodies } from './parsing';
import { standIn } from './stand-in';
import { expectRoomFor } from './room';

export const recipe: Recipe = {
  apply(work) {
    expectRoomFor(work, 'koa-bodyparser', 4);
    noteBodies(work);
    work.differs(
      'Without the option limit, a form may now have 56kb, and JSON or text 1mb. The type of the first request used to choose one of those for all.',
    );
    adaptCallers(work);
    standIn(work, {
      successor: 'koa-bodyparser',
      holder: 'createBodyParser',
      name: 'parseBody',
      code: (name, exported) => `
/** Parses JSON, forms and text under one limit, and sets no body for anything else. */
function ${name}(options) {
  const { limit, empty = true } = options ?? {};
  const parse = ${exported}({
    ...options,
    enableTypes: ['json', 'form', 'text'],
    extendTypes: { json: ['application/ld+json'] },
    jsonLimit: limit,
    formLimit: limit,
    textLimit: limit,
    queryString: { allowDots: false },
  });
  const types = ['json', 'application/json-patch+json', 'application/vnd.api+json'];
  types.push('application/ld+json', 'application/csp-report', 'urlencoded', 'text');
  return (ctx, next) => {
    if (!ctx.request.length && !ctx.get('Transfer-Encoding')) return next();
    if (ctx.is(types)) return parse(ctx, next);
    return empty ? next() : ctx.throw(415);
  };
}`,
    });
    work.manifest.replace(work.from.alias, 'koa-bodyparser', '^4.4.1');
  },
};
