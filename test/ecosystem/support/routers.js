'use strict';

const { describePackage } = require('./needs');

const ROUTERS = {
  'koa-router 5': 'koa-router5',
  'koa-router 7': 'koa-router7',
  '@koa/router': '@koa/router',
};

/** Declares one suite a router. `body` gets a function that makes one, and the router's title. */
exports.describeRouters = function describeRouters(body, titles = Object.keys(ROUTERS)) {
  for (const title of titles) {
    const createRouter = (options) => new (require(ROUTERS[title]))(options);
    describePackage(ROUTERS[title], () => body(createRouter, title), title);
  }
};
