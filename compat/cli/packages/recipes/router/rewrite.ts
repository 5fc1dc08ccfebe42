import { quoted, styleOf } from '../../../rewrite/style';
import { canBeEmpty, inSyntax6, inSyntax8, paramsOf, writePath } from '../paths';
import { isPrefixed } from './release';
import type { Site } from './sites';
import type { Usage } from './usage';

/** Has each path say in the new syntax what it said in the old. */
export function rewritePaths(usage: Usage, major: number): void {
  for (const site of usage.sites.filter(({ routers }) => routers.length > 0)) {
    if (site.method === 'use') {
      if (major === 15) keepReach(usage, site);
    } else if (site.method !== 'prefix') rewriteRoute(usage, site, major);
  }
}

function rewriteRoute(usage: Usage, site: Site, major: number): void {
  const { script, paths, handlers } = site;
  const empty = new Set<string>();
  for (const { path, node } of paths!) {
    if (typeof path !== 'string' || !node) continue;
    const wildcard = usage.mayRead() || /:rest\b/.test(path) ? undefined : 'rest';
    const said = major === 15 ? inSyntax8(path, wildcard)! : inSyntax6(path)!;
    if (said !== path) writePath(script, node, said);
    for (const { name } of paramsOf(path).filter(canBeEmpty))
      if (usage.mayRead(name)) empty.add(name);
  }
  if (empty.size === 0 || !handlers[0]) return;

  const { editor } = script;
  const defaults = [...empty].map((name) => {
    const param = `ctx.params${/^\d/.test(name) ? `[${name}]` : `.${name}`}`;
    return `${param} = ${param} || ${quoted('', editor)};`;
  });
  const body = `${defaults.join(' ')} return next()${styleOf(editor).semicolon}`;
  editor.prefix(handlers[0].start!, `(ctx, next) => { ${body} }, `);
}

/**
 * Version 15 runs the middleware for `/` on that one path. And if middleware has no path, the prefix
 * has to match in case, so that `/ADMIN/users` would reach its route and miss its guard.
 */
function keepReach(usage: Usage, site: Site): void {
  const { script, paths, handlers, children } = site;
  for (const { path, node } of paths!) if (path === '/') writePath(script, node!, '');
  const onlyNests = children.length > 0 && handlers.length === 1;
  if (paths!.length > 0 || onlyNests || !isPrefixed(usage, site)) return;
  script.editor.prefix(handlers[0]!.start!, `${quoted('', script.editor)}, `);
  const text = `Keep the empty path of this use(): without it, @koa/router 15 skips the middleware if the prefix is in capitals.`;
  usage.work.differs(text, site.spot);
}
