import type { Recipe, Work } from '../recipe';
import { dropIgnored, editUse, usesOf } from './each-call';
import { adaptCallers } from './old-callers';
import { keepDots, noteBodies } from './parsing';
import { predates } from './predates';
import { standIn } from './stand-in';
import { swap } from './swap';

const RANGE = '^4.4.1';
const NULL_IF_EMPTY = "if (isEmpty) ctx.request.body = ctx.is('*/*') ? null : {};";
const NULL_UNLESS_PARSED =
  'if (isEmpty || (body && rawBody === undefined)) ctx.request.body = null;';

export const recipe: Recipe = {
  apply(work) {
    noteBodies(work);
    work.differs('A body of the type application/scim+json is now parsed as JSON.');
    if (predates(work, '2.1.0'))
      work.differs('A body that was sent with gzip or deflate is now unpacked.');
    if (predates(work, '2.0.0')) fromVersion1(work);
    else fromVersion2(work);
  },
};

function fromVersion2(work: Work): void {
  const hasNoTypes = predates(work, '2.2.0');
  const hasFlatNames = predates(work, '2.0.1');
  for (const use of usesOf(work)) {
    editUse(work, use, ['options'], (options, at) => {
      if (hasNoTypes) dropIgnored(options, 'enableTypes');
      if (hasFlatNames) keepDots(options);
      if (options.value('strict') === false)
        work.differs("A request with a JSON type and no body at all now gives '', not {}.", at);
    });
  }
  adaptCallers(work);
  swap(work, 'koa-bodyparser', RANGE);
}

function fromVersion1(work: Work): void {
  const givesNull = predates(work, '1.5.0');
  if (predates(work, '1.4.1')) work.differs('An empty JSON body now gives null, not 400.');
  adaptCallers(work);
  standIn(work, {
    successor: 'koa-bodyparser',
    holder: 'createBodyParser',
    name: 'parseBody',
    code: (name, exported) => `
/** Takes any JSON value, leaves dots in field names, and gives null for an empty JSON body. */
function ${name}(options) {
  const parse = ${exported}({ ...options, strict: false, queryString: { allowDots: false } });
  return (ctx, next) => {
    if (ctx.request.body !== undefined) return next();
    return parse(ctx, () => {
      const { body, rawBody } = ctx.request;
      const isEmpty = body === '' && rawBody === '';
      ${givesNull ? NULL_UNLESS_PARSED : NULL_IF_EMPTY}
      return next();
    });
  };
}`,
  });
  work.manifest.replace(work.from.alias, 'koa-bodyparser', RANGE);
}
