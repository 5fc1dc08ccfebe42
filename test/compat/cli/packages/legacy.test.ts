import assert from 'node:assert/strict';
import path from 'node:path';
import { entryFor, KNOWN } from '../../../../compat/cli/packages';
import { legacyDependencies } from '../../../../compat/cli/packages/legacy';
import { projects, repository } from '../project';

describe('finding Koa 1 era packages', () => {
  const project = projects();
  const declaring = (dependencies: object) => ({
    'package.json': JSON.stringify({ dependencies }, null, 2),
  });
  const installed = (name: string, code: string, fields = {}) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.2.3', ...fields }),
    [`node_modules/${name}/index.js`]: code,
  });

  it('tells the two eras apart among published packages, under any alias', () => {
    const found = legacyDependencies(path.join(repository, 'test/ecosystem'));
    const replacements = new Map(found.map(({ name, replacement }) => [name, replacement]));
    assert.equal(replacements.get('koa-router5'), '@koa/router@15');
    assert.equal(replacements.get('koa-static2'), 'koa-static@5');
    assert.equal(replacements.get('koa-pug'), 'koa-pug@5');
    for (const name of [
      'koa-router7',
      '@koa/router',
      'koa-static',
      'koa-respond',
      'koa-onerror',
      'co-body',
    ]) {
      assert.ok(!replacements.has(name), name);
    }
  });

  it('gives the line, the installed version and the replacement', () => {
    const app = project({
      ...declaring({ lodash: '4', 'koa-logger': '*' }),
      ...installed('koa-logger', ''),
    });
    assert.deepEqual(legacyDependencies(app.root), [
      {
        name: 'koa-logger',
        version: '1.2.3',
        path: app.path('package.json'),
        line: 4,
        column: 5,
        replacement: 'koa-logger@4',
        canStay: undefined,
        fix: 'Replace koa-logger 1.2.3 with koa-logger@4.',
      },
    ]);
  });

  it('judges a well-known package that is not installed by its range', () => {
    const ranges = {
      'koa-router': '^5.4.0',
      old: 'npm:koa-mount@~1.3',
      'koa-static': '^2 || ^5',
      'koa-body': '>=1',
      'koa-views': 'latest',
    };
    const found = legacyDependencies(project(declaring(ranges)).root);
    assert.deepEqual(
      found.map(({ name }) => name),
      ['koa-router', 'old'],
    );
  });

  const BOUNDARIES = {
    co: ['3.1.0', '4.6.0'],
    'co-body': ['3.1.0', '4.0.0'],
    'co-busboy': ['1.3.1', '2.0.0'],
    'co-mocha': ['1.2.2'],
    'co-request': ['0.2.1', '1.0.0'],
    'co-sleep': ['0.0.1'],
    'co-supertest': ['0.0.10'],
    'co-views': ['1.0.0', '2.0.0'],
    'koa-body-parser': ['1.1.2'],
    'koa-compressor': ['1.0.3'],
    'koa-ejs': ['3.0.0', '4.0.0'],
    'koa-error': ['2.1.0', '3.0.0'],
    'koa-flash': ['1.0.0'],
    'koa-hbs': ['0.9.0', '1.0.0'],
    'koa-onerror': ['2.1.0', '4.0.0'],
    'koa-proxy': ['0.9.0', '1.0.0-alpha.3'],
    'koa-qs': ['2.0.0', '3.0.0'],
    'koa-ratelimit': ['3.0.0', '4.0.0'],
    'koa-send': ['3.3.0', '4.0.0'],
    'koa-static-cache': ['4.1.1', '5.0.0'],
    'koa-validate': ['1.0.7'],
  };
  const namesAt = (index: number) => {
    const versions = Object.entries(BOUNDARIES).map(([name, both]) => [name, both[index]]);
    const { root } = project(declaring(Object.fromEntries(versions)));
    return legacyDependencies(root).map(({ name }) => name);
  };

  it('knows old releases that are not installed, and passes those that follow them', () => {
    assert.deepEqual(namesAt(0), Object.keys(BOUNDARIES));
    assert.deepEqual(namesAt(1), []);
  });

  it('names successors that are no findings themselves', () => {
    const successors = [...KNOWN].flatMap((name) => entryFor(name).legacy?.successor ?? []);
    assert.ok(successors.length > 30);
    for (const successor of successors) {
      const [, name, version] = /^(.+)@(.+)$/.exec(successor)!;
      assert.deepEqual(legacyDependencies(project(declaring({ [name]: version })).root), []);
    }
  });

  const GENERATOR = 'exports.old = () => function* (next) { yield next; };';
  const PACKAGES: [string, boolean, string, string, object?][] = [
    ['generator middleware', true, 'koa-x', `throw new Error('ran'); ${GENERATOR}`],
    ['a last handler', true, 'koa-x', 'module.exports = () => function* () { this.body = 1; };'],
    ['middleware in an inner file', true, 'koa-x', 'module.exports = require("./inner");'],
    ['a helper', true, 'koa-x', `${GENERATOR} function* help(ctx, next) {}`],
    ['a bundle of others', true, 'koa-x', 'exports.old = require("koa-old");'],
    ['a name without koa', true, 'guard', GENERATOR, { keywords: ['koa'] }],
    ['async middleware', false, 'koa-x', 'module.exports = async (ctx, next) => next();'],
    ['both styles', false, 'koa-x', `${GENERATOR} exports.fresh = (ctx, next) => next();`],
    ['converted middleware', false, 'koa-x', `require('koa-convert'); ${GENERATOR}`],
    ['an iterator', false, 'koa-x', 'exports.keys = function* () { yield* this.list; };'],
    ['a generator in a comment', false, 'koa-x', `// ${GENERATOR}`],
    ['nothing to do with Koa', false, 'lists', GENERATOR],
  ];
  for (const [title, isLegacy, name, code, fields] of PACKAGES) {
    it(`${isLegacy ? 'reports' : 'passes'} an unknown package with ${title}`, () => {
      const app = project({
        ...declaring({ [name]: '1' }),
        ...installed(name, code, fields),
        ...installed('koa-old', GENERATOR),
        [`node_modules/${name}/inner.js`]: GENERATOR,
      });
      assert.equal(legacyDependencies(app.root).length, Number(isLegacy));
    });
  }
});
