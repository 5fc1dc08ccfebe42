'use strict';

/* global log, tick, users, load, page, refuse, check, relay */

// Handlers as each stock host expects them. They are rebuilt from their text for every app, with the
// names of `scope` in ./apps.js. Each logs as it starts, which shows that a host can run it.

/** For Koa 2 and 3, and koa-router 7 and later. */
exports.modern = [
  async function passes(ctx, next) {
    log('passes');
    await next();
    log(`passed ${ctx.status}`);
  },
  (ctx, next) => (log('returns'), next()),
  async (ctx, next) => {
    log('guards');
    if (ctx.query.key) await next();
    else ctx.status = 401;
  },
  async (ctx) => {
    log('awaits a helper that gives the context back');
    await load(ctx);
    if (!ctx.state.user) ctx.body = 'sign in';
  },
  async function resolvesTheContext(ctx) {
    log('resolves the context');
    await Promise.resolve(ctx);
    refuse(ctx);
  },
  async function awaitsTheContext(request) {
    log('awaits the context');
    refuse(await request);
  },
  async (ctx, next = () => {}) => {
    log('has a default next');
    await Promise.resolve(ctx);
    if (check(ctx)) await next();
  },
  async function hasOptions(ctx, { limit = 10 } = {}) {
    log('has options');
    page(ctx, limit);
  },
  async function readsOptions(ctx, options) {
    log('reads options');
    page(ctx, options.limit || options.status || 5);
  },
  async function marksNext(ctx, next) {
    log('marks next');
    next.isMarked = true;
    await relay(ctx, next);
  },
  async ({ request, response }, next) => {
    log('destructures');
    if (request.query.key) return next();
    response.status = 403;
  },
  async function keysAMap(ctx, next) {
    log(`is known: ${users.has(ctx)}`);
    await next();
  },
  function keysAMapAlone(c) {
    log(`alone, is known: ${users.has(c)}`);
  },
  function takesRest(...args) {
    log(`takes ${args.length}`);
    return args[1]();
  },
  function takesArguments() {
    log(`is given ${typeof arguments[0].path} and ${typeof arguments[1]}`);
    return arguments[arguments.length - 1]();
  },
  (ctx, next) => {
    log('catches');
    return next().catch((error) => void (ctx.body = `caught ${error.status}`));
  },
  async (ctx, next) => {
    log('waits later');
    const rest = next().catch((error) => {
      throw Object.assign(new Error('wrapped'), { status: error.status + 1, expose: true });
    });
    await null;
    await rest;
  },
  (ctx, next) => {
    log('chains');
    return load(ctx).then(() => next());
  },
  (ctx, next) => {
    log('builds a promise');
    return new Promise((resolve, reject) => void next().then(resolve, reject));
  },
  async (ctx, next) => {
    log('joins');
    const [, value] = await Promise.all([tick(), next()]);
    log(`joined ${value}`);
  },
  async (ctx, next) => {
    log('looks at the promise');
    const rest = next();
    log(`${rest instanceof Promise} ${rest.constructor === Promise} ${typeof next.then}`);
    await rest;
  },
  async (ctx, next) => {
    log('calls twice');
    await next();
    await next().catch((error) => log(error.message));
  },
  (ctx, next) => {
    log('goes on in the background');
    ctx.status = 202;
    next().catch(() => {});
  },
  async function callsAMethodNamedNext(ctx) {
    log('calls a method named next');
    await ctx.next(ctx);
  },
  function returnsAnIterator(ctx) {
    log('returns an iterator');
    ctx.body = 'listed';
    return (function* () {})();
  },
  async () => void log('does nothing'),
  async (ctx) => {
    log('throws');
    await tick();
    ctx.throw(403);
  },
];

/** For Koa 1, koa-router 5 and Koa 2's `app.use`. */
exports.generators = [
  function* passes(next) {
    log('passes');
    yield next;
    log(`passed ${this.status}`);
  },
  function* delegates(next) {
    log('delegates');
    if (this.query.key) yield* next;
    else this.status = 401;
  },
  function* testsItsSecond(next, optional) {
    log('tests its second');
    if (!this.query.key && !optional) this.throw(401);
    yield next;
  },
  function* testsItInACondition(next, optional) {
    log('tests it in a condition');
    if (optional) return yield next;
    this.status = 401;
  },
  function* hasADefault(next, limit = 10) {
    log(`has a default of ${limit}`);
    yield next;
  },
  function* hasOptions(next, { role = 'user' } = {}) {
    log(`has a role of ${role}`);
    yield next;
  },
  function* defaultsByHand(next, options) {
    options = options || { path: 'default' };
    log(`defaults to ${options.path}`);
    yield next;
  },
  function* readsItCarefully(next, options) {
    log(`reads ${options?.path} and ${options && options.method}`);
    yield next;
  },
  function* callsBack(next, done) {
    log('calls back');
    if (done) yield done();
    yield next;
  },
  function* handsItOn(next, role) {
    log('hands it on');
    if (check(this, role)) yield next;
  },
  function* counts(next) {
    log(`counts ${arguments.length}`);
    yield next;
  },
  function* readsByPosition() {
    log(`reads by position ${typeof arguments[1]}`);
    yield arguments[0];
  },
  function* hasRest(next, ...roles) {
    log(`has roles [${roles}]`);
    yield next;
  },
  function* takesTheLast(...all) {
    log('takes the last');
    yield all.pop();
  },
  function* catches(next) {
    log('catches');
    try {
      yield next;
    } catch (error) {
      this.body = `caught ${error.status}`;
    }
  },
  function* keysAMap(next) {
    log(`is known: ${users.has(this)}`);
    yield [next, tick()];
  },
  function* answers() {
    log('answers');
    yield tick();
    this.body = 'generator';
  },
];

/** For koa-router 5 and `app.experimental`, which call a plain function with `next` alone. */
exports.nextAlone = [
  async function awaits(next) {
    this.set('X-Before', String(this.status));
    log('awaits');
    await next;
    log(`awaited ${this.status}`);
  },
  async function awaitsFirst(rest) {
    await rest;
    log('awaited first');
    this.body += '!';
  },
  function chains(next) {
    return next.then(() => log(`chained ${this.status}`));
  },
  async (next) => {
    await next;
    log('an arrow that awaits');
  },
  async () => void log('an arrow that does nothing'),
  function answers() {
    this.body = 'plain';
    log('answers');
  },
  function answersThroughAHelper() {
    return log(page(this, 3));
  },
  function answersAndHandsOn(next) {
    this.body = 'handed on';
    log('answers and hands on');
    return relay(this, () => next);
  },
  async function answersLater() {
    await tick();
    this.body = 'api';
    log('answers later');
  },
  async function keysAMap() {
    this.body = `is known: ${users.has(this)}`;
    log('keys a map');
  },
  async function hasAnOptionalSecond(next, optional) {
    await next;
    log(`is optional: ${Boolean(optional) && 'yes'}`);
    if (!optional) this.status = 401;
  },
  async function hasADefault(next, limit = 10) {
    await next;
    log(page(this, limit));
  },
  async function doublesAsAHelper(options) {
    options = options || {};
    log(page(this, options.limit || 7));
  },
];
