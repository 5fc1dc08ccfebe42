'use strict';

const sinon = require('sinon');

exports.DOUBLES = {
  'sinon.spy': (fn) => sinon.spy(fn),
  'stub.callsFake': (fn) => sinon.stub().callsFake(fn),
  'stub.callThrough': (fn) => sinon.stub({ fn }, 'fn').callThrough(),
};

/** These show what they hide only when they are called. */
exports.WRAPPERS = {
  'behind a wrapper that forwards arguments': (fn) =>
    function () {
      return fn.apply(this, arguments);
    },
  'behind a wrapper with a rest parameter': (fn) =>
    function (...args) {
      const result = Reflect.apply(fn, this, args);
      return result;
    },
  'sinon.fake': (fn) => sinon.fake(fn),
};
