// The code that an app gets for each habit. It keeps to the syntax that Babel 6 can read.

import type { Habit } from './habits';

export const OVERRIDE = `
function override(router, name, method) {
  const original = Reflect.get(router, name).bind(router);
  Reflect.set(router, name, (...args) => method(original, ...args));
}`;

export function sourcesFor(major: number): Record<Habit, string> {
  // From version 9 on, middleware for every path has a parameter and a slash that it did not have.
  const isRoute = major > 8 ? 'other.methods.length > 0 && ' : '';
  const path = major > 8 ? 'ctx.path' : 'ctx.routerPath || ctx.path';
  return {
    sortRoutes: `
// Middleware runs before the routes wherever it is added, and /users/new before /users/:id.
function sortRoutes(router) {
  const depthOf = (layer) => String(layer.path).split('/').length;
  override(router, 'register', (register, path, ...rest) => {
    const result = register(path, ...rest);
    if (Array.isArray(path)) return result;
    const layer = router.stack.pop();
    const index = router.stack.findIndex((other) => {
      if (layer.methods.length === 0) return other.methods.length > 0;
      if (layer.paramNames.length > 0) return false;
      return ${isRoute}other.paramNames.length > 0 && depthOf(other) === depthOf(layer);
    });
    router.stack.splice(index === -1 ? router.stack.length : index, 0, layer);
    return result;
  });
}`,
    nestFirst: `
// use() nests its routers before it adds its middleware, and drops a slash at the end of their path.
function nestFirst(router) {
  override(router, 'use', (use, ...args) => {
    if (Array.isArray(args[0])) return use(...args);
    const path = typeof args[0] === 'string' ? [args.shift()] : [];
    const nested = args.filter((each) => each.router);
    const others = args.filter((each) => !each.router);
    if (nested.length > 0) use(...path.map((each) => each.replace(/\\/$/, '')), ...nested);
    return others.length > 0 ? use(...path, ...others) : router;
  });
}`,
    trimPrefix: `
// A slash at the end of the prefix is dropped.
function trimPrefix(options) {
  if (!options || !options.prefix) return options;
  return Object.assign({}, options, { prefix: options.prefix.replace(/\\/$/, '') });
}`,
    runOneRoute: `
// Only the first route that matches runs, after all the middleware. Its next() leaves the router.
function runOneRoute(router) {
  override(router, 'match', (match, path, method) => {
    const matched = match(path, method);
    const middleware = matched.pathAndMethod.filter((layer) => layer.methods.length === 0);
    const routes = matched.pathAndMethod.filter((layer) => layer.methods.length > 0);
    matched.pathAndMethod = middleware.concat(routes.slice(0, 1));
    return matched;
  });
}`,
    shareParams: `
// ctx.params has the parameters of every matching route, before any middleware of the router runs.
function shareParams(router) {
  override(router, 'match', (match, path, method) => {
    const matched = match(path, method);
    const layers = matched.pathAndMethod;
    const add = (params, layer) => layer.params(path, layer.captures(path), params);
    matched.pathAndMethod = layers.map((layer, index) => {
      const view = Object.create(layer);
      view.path = layers[layers.length - 1].path;
      view.captures = () => layers[0].captures(path);
      view.params = (_, captures, params) => index === 0 ? layers.reduceRight(add, params) : params;
      return view;
    });
    return matched;
  });
}`,
    answerOptions: `
// OPTIONS is answered with 204, and a 404 from a route lists the methods of its path.
function answerOptions(router) {
  override(router, 'allowedMethods', (allowedMethods, options) => {
    const allow = allowedMethods(options);
    return async (ctx, next) => {
      await next();
      if (ctx.status !== 404) return;
      await allow(ctx, () => Promise.resolve());
      const methods = new Set((ctx.matched || []).flatMap((layer) => layer.methods));
      if (methods.size > 0) ctx.set('Allow', Array.from(methods).join(', '));
      else ctx.remove('Allow');
      if (ctx.status === 200) ctx.status = 204;
    };
  });
}`,
    refuseOtherMethods: `
// A request for a known path with another method is answered at once. ctx.params is an array.
function refuseOtherMethods(router) {
  const methodsOf = (layer) => layer.methods.length === 2 ? ['GET'] : layer.methods;
  override(router, 'middleware', (middleware) => {
    const dispatch = middleware();
    const refuse = async (ctx, next) => {
      if (!Array.isArray(ctx.params)) ctx.params = [];
      const matched = router.match(${path}, ctx.method);
      if (matched.route || matched.path.length === 0) return dispatch(ctx, next);
      const isKnown = router.stack.flatMap(methodsOf).includes(ctx.method);
      ctx.status = ctx.method === 'OPTIONS' ? 204 : isKnown ? 405 : 501;
      ctx.set('Allow', Array.from(new Set(matched.path.flatMap(methodsOf))).join(', '));
    };
    return Object.assign(refuse, dispatch);
  });
}`,
  };
}
