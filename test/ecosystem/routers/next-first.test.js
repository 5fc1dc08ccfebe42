'use strict';

const assert = require('node:assert/strict');
const { setImmediate: tick } = require('node:timers/promises');
const Router = require('koa-router5');
const sinon = require('sinon');

const { modern } = require('../../../compat');
const { WRAPPERS } = require('../support/disguises');
const { client, describeOn, koa1, koexist } = require('../support/hosts');
const { STYLES, note } = require('../support/styles');

function* report(next) {
  yield next;
  this.body = this.state.events.join(' ');
}

function* last() {
  note(this, 'last');
}

const traced = WRAPPERS['behind a wrapper with a rest parameter'];
const routed = (app, handler) => client(app, report, new Router().get('/', handler, last).routes());

describeOn([koa1, koexist], 'what koa-router 5 already runs', (create) => {
  const cases = {
    'async function (next)': [
      async function (next) {
        note(this, 'before');
        await next;
        note(this, 'after');
      },
      'last before after',
    ],
    'a parameter of another name': [
      async function (downstream) {
        await downstream;
        note(this, `a promise: ${downstream instanceof Promise}`);
      },
      'last a promise: true',
    ],
    'such a parameter that is only handed on': [
      async function (downstream) {
        note(this, 'before');
        await Promise.all([downstream]);
      },
      'last before',
    ],
    'async function ()': [
      async function () {
        await tick();
        note(this, 'handler');
      },
      'last handler',
    ],
    'function ()': [
      function () {
        note(this, 'handler');
      },
      'last handler',
    ],
    'a wrapper that forwards to one of those': [
      traced(async function (next) {
        await next;
        note(this, 'after');
      }),
      'last after',
    ],
    'function (next) that returns a promise': [
      function (next) {
        note(this, 'before');
        return next.then(() => note(this, 'after'));
      },
      'last before after',
    ],
    'function (next) that returns next': [
      function (next) {
        note(this, 'handler');
        return next;
      },
      'last handler',
    ],
    'a spy on one of those': [
      sinon.spy(async function (next) {
        await next;
        note(this, 'after');
      }),
      'last after',
    ],
    'a method': [
      {
        async show(next) {
          await next;
          note(this, this.path);
        },
      }.show,
      'last /',
    ],
  };

  for (const [title, [handler, events]] of Object.entries(cases)) {
    it(`keeps its meaning: ${title}`, async () => {
      const api = routed(create(), handler);
      await api.get('/').expect(200, events);
      await api.get('/').expect(200, events);
    });
  }

  it('keeps its meaning: an async param handler of (value, next)', () => {
    const router = new Router().get('/:id', last).param('id', async function (id, next) {
      note(this, id);
      await require('co').call(this, next);
    });
    return client(create(), report, router.routes()).get('/7').expect(200, '7 last');
  });
});

describe('a function that takes the context', () => {
  const cases = {
    'a parameter named ctx': async function (ctx) {
      note(ctx, 'handler');
    },
    'a parameter named context': function (context) {
      note(context, 'handler');
    },
    'a destructured context': async function ({ state }) {
      state.events = ['handler'];
    },
    'an arrow': async (c) => note(c, 'handler'),
    'two parameters': async function (c, proceed) {
      note(c, 'handler');
      if (c.query.key) await proceed();
    },
    'a parameter named next': async function (next) {
      next.state.events = ['handler'];
    },
    'a parameter that is only handed on': async function (c) {
      note(c, 'handler');
    },
    'a context with a call() of its own': async function (ctx) {
      Object.assign(ctx, { call: (event) => note(ctx, event) });
      ctx.call('handler');
    },
    'a context with a next of its own': async function (ctx) {
      ctx.next = 'handler';
      note(ctx, ctx.next);
    },
    'a wrapper': traced(async (ctx) => note(ctx, 'handler')),
    'modern() around a wrapper': modern(traced(async (ctx) => note(ctx, 'handler'))),
    'modern()': modern(async function (c) {
      note(c, 'handler');
    }),
  };

  for (const [title, handler] of Object.entries(cases)) {
    it(`gets the context and stops on koa-router 5: ${title}`, () =>
      routed(koexist.create(), handler).get('/').expect(200, 'handler'));

    it(`gets the context and stops under app.experimental: ${title}`, () => {
      const app = Object.assign(koexist.create(), { experimental: true });
      return client(app, report, handler, last).get('/').expect(200, 'handler');
    });
  }

  it('may use this before its arguments, behind a wrapper that names its first', () => {
    const guard = async function (ctx, next) {
      note(this, 'guard');
      if (ctx.query.key) await next();
    };
    const wrapper = function (first, ...rest) {
      return guard.call(this, first, ...rest);
    };
    return routed(koexist.create(), wrapper).get('/').expect(200, 'guard');
  });

  it('may be put behind a wrapper after start-up, and is made no sooner than on stock Koa', async () => {
    let handler = function () {};
    let made = 0;
    function lazy() {
      // eslint-disable-next-line no-func-assign
      lazy = (made++, STYLES.async.guard());
      return lazy.apply(this, arguments);
    }
    const api = routed(koexist.create(), function () {
      return handler.apply(this, arguments);
    });
    routed(koexist.create(), lazy);
    handler = async (ctx) => note(ctx, 'guard');
    await api.get('/').expect(200, 'guard');
    assert.equal(made, 0);
  });

  it('lets a Koa 0 guard stop the very first request, though its text speaks of promises', () => {
    function guard(next) {
      return function* () {
        note(this, 'guard');
        if (yield Promise.resolve(false)) yield next;
      };
    }
    return routed(koexist.create(), guard).get('/').expect(200, 'guard');
  });

  it('lets an experimental app hold a router of mixed handlers', () => {
    const app = Object.assign(koexist.create(), { experimental: true });
    const router = new Router().get('/', STYLES.async.around('a'), STYLES.generator.around('b'));
    async function experimental(next) {
      note(this, 'first');
      await next;
    }
    return client(app, report, experimental, router.routes(), last)
      .get('/')
      .expect(200, 'first <a <b last b> a>');
  });
});
