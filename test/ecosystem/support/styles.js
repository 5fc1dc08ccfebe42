'use strict';

const { setImmediate: tick } = require('node:timers/promises');

function note(ctx, event) {
  (ctx.state.events ??= []).push(event);
}

/** Outermost middleware that answers with what the others noted, and keeps their status. */
async function report(ctx, next) {
  try {
    await next();
  } finally {
    const { status } = ctx;
    ctx.body = ctx.state.events?.join(' ') ?? '';
    ctx.status = status;
  }
}

/**
 * The same four handlers in each style. Each waits before it acts, so that a container which starts
 * downstream early is found out.
 */
const STYLES = {
  generator: {
    around: (name) =>
      function* (next) {
        yield tick();
        note(this, `<${name}`);
        yield next;
        note(this, `${name}>`);
      },
    end: (name) =>
      function* () {
        yield tick();
        note(this, name);
        this.status = 200;
      },
    guard: () =>
      function* (next) {
        yield tick();
        if (this.query.key) return yield next;
        this.status = 401;
      },
    param: (name) =>
      function* (value, next) {
        yield tick();
        note(this, `${name}=${value}`);
        if (value === 'none') this.status = 410;
        else yield next;
      },
  },

  async: {
    around: (name) => async (ctx, next) => {
      await tick();
      note(ctx, `<${name}`);
      await next();
      note(ctx, `${name}>`);
    },
    end: (name) => async (ctx) => {
      await tick();
      note(ctx, name);
      ctx.status = 200;
    },
    guard: () =>
      async function (ctx, next) {
        await tick();
        if (ctx.query.key) return next();
        ctx.status = 401;
      },
    param: (name) => async (value, ctx, next) => {
      await tick();
      note(ctx, `${name}=${value}`);
      if (value === 'none') ctx.status = 410;
      else await next();
    },
  },

  plain: {
    around: (name) =>
      function (ctx, next) {
        note(ctx, `<${name}`);
        return next().then(() => note(ctx, `${name}>`));
      },
    end: (name) =>
      function (ctx) {
        note(ctx, name);
        ctx.status = 200;
      },
    guard: () =>
      function (ctx, next) {
        if (ctx.query.key) return next();
        ctx.status = 401;
      },
    param: (name) =>
      function (value, ctx, next) {
        note(ctx, `${name}=${value}`);
        if (value !== 'none') return next();
        ctx.status = 410;
      },
  },
};

const eachStyle = Object.entries(STYLES);

/** One test for each ordered pair of styles. */
function itInEveryPair(title, test) {
  for (const [firstName, first] of eachStyle) {
    for (const [secondName, second] of eachStyle) {
      it(`${title}: ${firstName}, ${secondName}`, () => test(first, second));
    }
  }
}

/** One test for each style. */
function itInEveryStyle(title, test) {
  for (const [name, style] of eachStyle) it(`${title}: ${name}`, () => test(style));
}

/** The same handlers, as a build leaves them. */
function compiledStyles(compile) {
  const compileAll = (style) =>
    Object.entries(style).map(([role, make]) => [role, compile(make, { note, tick })]);
  return eachStyle.map(([name, style]) => [name, Object.fromEntries(compileAll(style))]);
}

module.exports = { STYLES, compiledStyles, itInEveryPair, itInEveryStyle, note, report };
