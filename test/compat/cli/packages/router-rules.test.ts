import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import fc from 'fast-check';
import { needsNew, refusesPath } from '../../../../compat/cli/packages/router-rules';
import { Packages } from '../../../../compat/cli/project/packages';
import { repository } from '../project';

const FROM = path.join(repository, 'test/ecosystem/index.js');
const ROUTERS = [5, 7, 8, 9, 10, 11, 12, 13, 14].map((major) => `koa-router${major}`);
const PIECES = String.raw`/ /a . - :id /:name * *rest ? + ! (.*) (\d+) (a|(?:b)) ((a)) { } [a] \? :`;

function throws(action: () => unknown) {
  try {
    action();
    return false;
  } catch {
    return true;
  }
}

describe('what a router refuses', () => {
  const paths = fc
    .array(fc.constantFrom(...PIECES.split(' ')), { maxLength: 5 })
    .map((pieces) => `/${pieces.join('')}`);

  // @koa/router 14 and 15 need Node 20.
  const isOldNode = parseInt(process.versions.node) < 20;
  for (const alias of isOldNode ? ROUTERS.slice(0, -1) : [...ROUTERS, '@koa/router']) {
    it(`is judged as ${alias} judges it, installed or only declared`, () => {
      const Router = createRequire(FROM)(alias);
      const installed = new Packages().find(alias, FROM);
      assert.equal(
        needsNew(installed),
        throws(() => Router()),
      );
      // The oldest take any path that makes a regular expression, and are not judged.
      const samples =
        installed.major! < 9 ? fc.constantFrom('*', '/a/*', '/:a?', '/:a(\\d+)') : paths;
      const agrees = (text: string, method: string) => {
        const refuses = throws(() => new Router()[method](text, () => {}));
        assert.equal(refusesPath(installed, method, text), refuses);
        assert.equal(refusesPath({ ...installed, folder: undefined }, method, text), refuses);
      };
      fc.assert(fc.property(samples, fc.constantFrom('get', 'use'), agrees), {
        numRuns: Number(process.env.RUNS ?? 500),
        seed: Number(process.env.SEED ?? 1),
      });
    });
  }
});
