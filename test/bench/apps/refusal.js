'use strict';

// An app that refuses every request, under a handler that turns the error into JSON.

const { setImmediate: tick } = require('node:timers/promises');

function answerWith(ctx, error) {
  ctx.status = error.status;
  ctx.body = { error: error.message };
}

/** Ways to catch what follows. koexist can read from the first one's text that it waits. */
const CATCHERS = {
  chain: (ctx, next) => next().catch((error) => answerWith(ctx, error)),
  helper: (ctx, next) => CATCHERS.chain(ctx, next),
  forgotten(ctx, next) {
    answerWith(ctx, { status: 401, message: 'Unauthorized' });
    ctx.app.silent = true;
    Promise.resolve().then(next);
  },
};

/** With `together`, all requests that arrive in one turn of the event loop fail at once. */
exports.koa = function koa({ catcher, together }) {
  let turn;
  async function refuse(ctx) {
    if (together) await (turn ??= tick().then(() => (turn = undefined)));
    ctx.throw(401);
  }
  return [CATCHERS[catcher], refuse];
};

exports.exchanges = [{ method: 'GET', path: '/', status: 401, answer: { error: 'Unauthorized' } }];
