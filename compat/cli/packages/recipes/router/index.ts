import { isBefore } from '../../../project/packages';
import type { Work } from '../../recipe';
import { containerRecipe } from '../containers';
import { isReadAlike } from '../koa-route';
import { DOUBLE_SLASH } from '../paths';
import { swap } from '../swap';
import { moveToRouters } from './apps';
import { constructWithNew } from './constructions';
import { habitsOf } from './habits';
import { overlappingRoutes } from './layers';
import { addModule } from './module';
import { choose, isPrefixed, RANGES } from './release';
import { rewritePaths } from './rewrite';
import { Usage } from './usage';

const NAME = '@koa/router';

export const recipe = containerRecipe((work) => {
  const usage = new Usage(work);
  refuseTheUnmatched(work, usage);
  const habits = habitsOf(usage);
  const subclass = usage.routers.find(({ construction }) => construction.call.via === 'super');
  if (subclass && habits.size > 0) {
    const text =
      'This class extends the router, which has to be made by a function to answer as before. Make a router and add the methods to it, and upgrade again.';
    work.refuse(text, subclass.spot);
  }
  const { major, obstacle } = choose(work, usage, habits);
  if (obstacle)
    work.differs(`${NAME} goes to ${major} and no further: ${obstacle.text}.`, obstacle.at);
  if (major > 8) rewritePaths(usage, major);
  noteDifferences(work, usage, major);

  // An app that has another major of it already keeps that one.
  const { alias } = work.from;
  const present = work.manifest.sectionOf(NAME) && work.find(NAME).major;
  const [name, range] =
    present && present !== major ? [alias, `npm:${NAME}@${RANGES[major]}`] : [NAME, RANGES[major]];
  if (habits.size > 0) {
    addModule(work, usage, { name, major, habits });
    work.manifest.replace(alias, name, range);
  } else swap(work, name, range);
  moveToRouters(work, usage);
  if (habits.size === 0) constructWithNew(usage);

  if (!work.manifest.sectionOf('@types/koa-router')) return;
  if (major === 15) work.manifest.remove('@types/koa-router');
  else work.manifest.replace('@types/koa-router', '@types/koa__router', `^${major}.0.0`);
});

/** What the old release did in a way that no new one can. */
function refuseTheUnmatched(work: Work, usage: Usage): void {
  const { from } = work;
  const { sites, routers } = usage;
  const refuse = (cause: string, fix: string, at?: Parameters<Work['refuse']>[1]): never =>
    work.refuse(`${cause}. ${fix}, and upgrade again.`, at);
  if (from.major! < 3) refuse(`koa-router ${from.major} is too old`, 'Move to version 3 by hand');
  if (!usage.runsOneRoute) return;
  if (usage.unreadable && routers.some(({ app }) => app))
    refuse('This file gives the app routes, and does not parse', 'Mend it', usage.unreadable);

  const read = usage.find(/\b(?:this|ctx)\.route\b(?!\s*[(=])/);
  if (read)
    refuse(`${NAME} does not set ctx.route`, 'Keep what is needed of it in ctx.state', read);
  for (const { method, paths, spot, children } of sites) {
    if (method === 'register' && from.major! < 5)
      refuse('register() takes other arguments now', 'Use get(), post() and the like', spot);
    if (method === 'use' && children.length > 0)
      refuse('Routers nest differently from koa-router 5.2 on', 'Mount it with koa-mount', spot);
    if (method === 'use' && isBefore(from, 4, 3))
      refuse('This middleware runs even if no route matches', 'Give it to app.use()', spot);
    const odd = isBefore(from, 3, 3) && paths?.find(({ path }) => !isReadAlike(path));
    if (odd)
      refuse(
        `Only this old koa-router reads ${odd.path} as it does`,
        'Write it as a regular expression',
        spot,
      );
  }
  for (const router of routers) {
    const hasRegExp = usage
      .sitesOf(router)
      .some(({ paths }) => paths?.some(({ path }) => path instanceof RegExp));
    if (router.options?.includes('end') && from.major! < 5)
      refuse(`${NAME} has no end option`, 'End the paths with (.*)', router.spot);
    if (router.options?.includes('prefix') && from.major === 3)
      refuse('koa-router 3 ignores the prefix option', 'Remove it', router.spot);
    if (from.major === 4 && hasRegExp && usage.prefixOf(router) !== '')
      refuse(
        `${NAME} adds no prefix to a regular expression`,
        'Write the prefix into each path',
        router.spot,
      );
  }
}

function noteDifferences(work: Work, usage: Usage, major: number): void {
  const { from } = work;
  const root = usage.sites.find(
    (site) =>
      site.method !== 'use' &&
      site.paths?.some(({ path }) => path === '/') &&
      !isPrefixed(usage, site),
  );
  if (root && major > 8) work.differs(DOUBLE_SLASH, root.spot);
  const [, second] = usage.sites.filter(({ method }) => method === 'param');
  if (second && !usage.runsOneRoute && usage.isBefore541)
    work.differs('The param handlers of a route now run in the order of its path.', second.spot);
  if (usage.url && (from.major! < 5 || isBefore(from, 5, 3)))
    work.differs('url() now escapes a / in a value, and throws if one is missing.', usage.url);
  if (from.major !== 3) return;
  const overlap = overlappingRoutes(usage).find(({ methods }) => methods?.includes('get'));
  if (overlap || isBefore(from, 3, 8))
    work.differs(
      'A HEAD request is now answered by the route that answers GET.',
      overlap?.site.spot,
    );
}
