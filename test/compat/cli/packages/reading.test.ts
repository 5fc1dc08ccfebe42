import assert from 'node:assert/strict';
import path from 'node:path';
import type { Step } from '../../../../compat/cli/analysis/models/exported';
import { middlewareStyle, needsGenerators } from '../../../../compat/cli/packages/reading';
import { projects, repository } from '../project';

describe('reading an installed package', () => {
  const project = projects();
  const exportOf = (folder: string, steps: Step[]) => {
    return {
      from: { alias: 'house', name: 'house', isDeclared: true, folder },
      subpath: '',
      steps,
    };
  };
  const house = (code: string, steps: Step[], fields = {}) => {
    const app = project({
      'node_modules/house/package.json': JSON.stringify(fields),
      'node_modules/house/index.js': code,
      'node_modules/house/inner.js': 'module.exports = function* (next) { yield next; };',
      'node_modules/house/modern.mjs': 'export const guard = () => async (ctx, next) => next();',
      'node_modules/cellar/package.json': '{ "name": "cellar", "version": "1.0.0" }',
      'node_modules/cellar/index.js': 'exports.old = () => function* (next) { yield next; };',
    });
    return exportOf(app.path('node_modules/house'), steps);
  };
  const answer = (reading) => ('result' in reading ? reading.result : 'doubt');

  const OLD = 'function* (next) { yield next; }';
  const NEW = 'async (ctx, next) => next()';
  const STYLES: [about: string, code: string, style: string, fields?: object][] = [
    ['a generator', `throw new Error(); exports.guard = () => ${OLD};`, 'generator'],
    [
      'a generator beside async middleware',
      `exports.guard = () => ${OLD}; exports.b = ${NEW};`,
      'generator',
    ],
    [
      'async middleware beside a generator',
      `exports.guard = () => ${NEW}; exports.b = ${OLD};`,
      'async',
    ],
    ['an inner file', "exports.guard = () => require('./inner');", 'generator'],
    ['another package', "exports.guard = require('cellar').old;", 'generator'],
    [
      'a wrapper',
      `const g = ${OLD}; exports.guard = () => function (n) { return g.call(this, n); };`,
      'generator',
    ],
    ['a converted generator', `exports.guard = () => require('koa-convert')(${OLD});`, 'async'],
    ['an ES module', '', 'async', { exports: { '.': { import: './modern.mjs' } } }],
    ['either style', `exports.guard = (old) => (old ? ${OLD} : ${NEW});`, 'doubt'],
    ['a computed path', `exports.guard = require(where); exports.b = ${NEW};`, 'doubt'],
    ['compiled code', 'exports.guard = () => regeneratorRuntime.mark(function (n) {});', 'doubt'],
    ['text that does not parse', '(', 'doubt'],
  ];
  for (const [about, code, style, fields] of STYLES) {
    it(`gives ${style} for ${about}`, () => {
      assert.equal(answer(middlewareStyle(house(code, ['.guard', '()'], fields))), style);
    });
  }

  it('tells the eras of published middleware apart by their code alone', () => {
    const styleOf = (alias: string) =>
      answer(
        middlewareStyle(
          exportOf(path.join(repository, 'test/ecosystem/node_modules', alias), ['()']),
        ),
      );
    const majors = { bodyparser: 2, compress: 1, logger: 1, session: 4, static: 2, views: 4 };
    for (const [name, major] of Object.entries(majors)) {
      assert.deepEqual(
        [styleOf(`koa-${name}${major}`), styleOf(`koa-${name}`)],
        ['generator', 'async'],
      );
    }
  });

  const NEEDS: [about: string, code: string, needs: boolean | 'doubt'][] = [
    ['steps it', '(fn) => fn().next()', true],
    ['delegates to it', 'function* (fn) { yield* fn(); }', true],
    ['delegates to one of a list', 'function* (list) { yield* list[0](); }', true],
    ['looks at its constructor', "(fn) => fn.constructor.name === 'GeneratorFunction'", true],
    ['has a package test it', "(fn) => require('is-generator-function')(fn)", true],
    ['gives it to co', "(fn) => { require('co')(fn); }", false],
    ['hands it on', "(fn) => { require('elsewhere')(fn); }", 'doubt'],
  ];
  for (const [about, code, needs] of NEEDS) {
    it(`answers ${needs} to whether one needs a generator if it ${about}`, () => {
      assert.equal(answer(needsGenerators(house(`exports.run = ${code};`, ['.run']))), needs);
    });
  }
});
