'use strict';

// What a build can do to a function's text. Each step takes and gives `var compiled = …;`.

const esbuild = (options) => (code) => require('esbuild').transformSync(code, options).code;

const terser = (code) =>
  require('terser').minify_sync(code, { compress: { passes: 2 }, mangle: true }).code;

const typescript = (target) => (code) => {
  const compilerOptions = { target, downlevelIteration: true, ignoreDeprecations: '6.0' };
  return require('typescript').transpileModule(code, { compilerOptions }).outputText;
};

const babel = (targets) => (code) =>
  require('@babel/core').transformSync(code, {
    presets: [[require('@babel/preset-env'), { targets }]],
    babelrc: false,
    configFile: false,
    browserslistConfigFile: false,
    sourceType: 'script',
  }).code;

const swc = (target) => (code) =>
  require('@swc/core').transformSync(code, { jsc: { target }, isModule: false, swcrc: false }).code;

const BUILDS = {
  'minified by esbuild': [esbuild({ minify: true })],
  'minified by esbuild for ES2015': [esbuild({ minify: true, target: 'es2015' })],
  'minified by terser': [terser],
  'compiled by Babel': [babel({ ie: '11' })],
  'compiled by Babel for Node 6': [babel({ node: '6' })],
  'compiled by Babel and minified': [babel({ ie: '11' }), terser],
  'compiled by SWC': [swc('es5')],
  'compiled by SWC for ES2015': [swc('es2015')],
  'compiled by TypeScript': [typescript('ES5')],
  'compiled by TypeScript for ES2015': [typescript('ES2015')],
  'compiled by TypeScript and minified': [typescript('ES5'), esbuild({ minify: true })],
};

function compiler(steps) {
  const built = new Map();
  return (fn, scope = {}) => {
    const source = `var compiled = ${fn};`;
    if (!built.has(source))
      built.set(
        source,
        steps.reduce((code, step) => step(code), source),
      );
    const make = new Function(...Object.keys(scope), `${built.get(source)}\nreturn compiled;`);
    return make(...Object.values(scope));
  };
}

/** Each gives a function as its build leaves it. That may use the names in `scope`, and no others. */
exports.COMPILERS = Object.fromEntries(
  Object.entries(BUILDS).map(([title, steps]) => [title, compiler(steps)]),
);
