'use strict';

const sinon = require('sinon');

/** Compiles a function's text. It may use the names in `scope`, and no others. */
function recompile(compile, fn, scope) {
  const code = compile(`var compiled = ${fn};`);
  return new Function(...Object.keys(scope), `${code}\nreturn compiled;`)(...Object.values(scope));
}

function withTypeScript(code) {
  const ts = require('typescript');
  const compilerOptions = { target: 'ES5', downlevelIteration: true, ignoreDeprecations: '6.0' };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}

function withBabel(code) {
  const plugins = ['async-to-generator', 'regenerator', 'arrow-functions'].map((name) =>
    require(`@babel/plugin-transform-${name}`),
  );
  const options = { plugins, babelrc: false, configFile: false, sourceType: 'script' };
  return require('@babel/core').transformSync(code, options).code;
}

/** Ways to hide a function's style that any handler can go through. */
exports.COMPILERS = {
  'compiled by Babel': (fn, scope) => recompile(withBabel, fn, scope),
  'compiled by TypeScript': (fn, scope) => recompile(withTypeScript, fn, scope),
};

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
