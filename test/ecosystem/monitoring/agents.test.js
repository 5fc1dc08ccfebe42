'use strict';

const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, realpathSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { describePackage } = require('../support/needs');
const { ROUTERS, layOut } = require('./layout');

const AGENTS = {
  '@sentry/node': 'sentry',
  '@opentelemetry/instrumentation-koa': 'opentelemetry',
  'dd-trace': 'datadog',
};
const OLD_ROUTER = 'koa-router 5';

/** The child gets none of this environment, which may hold the address of a real collector. */
async function runFixture(name, settings) {
  const options = { env: { NODE_NO_WARNINGS: '1' }, execArgv: [], timeout: 50_000 };
  const child = fork(require.resolve(`./fixtures/${name}`), [JSON.stringify(settings)], options);
  let report;
  child.on('message', (message) => (report = message));
  assert.deepEqual(await once(child, 'close'), [0, null]);
  return report;
}

const answerOf = ({ status, body }) => ({ status, body });
const titleOf = ({ router, app, style, url }) => `${router}, ${app}, ${style}: ${url}`;

/** Shows the first few visits that differ, where a diff of all would run to thousands of lines. */
function assertAlike(visits, expectedFor, pick) {
  assert.ok(visits.length > 0);
  const pairs = visits.map((visit) => [visit, expectedFor(visit)]);
  const unlike = pairs.filter(([a, b]) => JSON.stringify(pick(a)) !== JSON.stringify(pick(b)));
  const side = (index) => unlike.slice(0, 5).map((pair) => [titleOf(pair[0]), pick(pair[index])]);
  assert.deepEqual(side(0), side(1));
}

describe('monitoring agents', function () {
  this.timeout(60_000);
  let folder, layout, unwatched;

  async function visit(settings) {
    const { visits, strayCalls } = await runFixture('visit', { ...layout, ...settings });
    assert.equal(strayCalls, 0);
    return visits;
  }

  before(async () => {
    folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'koexist-agents-')));
    layout = layOut(folder);
    const visits = await visit({ koa: layout.koexist });
    unwatched = new Map(visits.map((each) => [titleOf(each), each]));
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  for (const [name, agentName] of Object.entries(AGENTS)) {
    describePackage(name, () => {
      let onKoexist, onStock, references;
      const on = (router) => onKoexist.filter((each) => each.router === router);

      /** The same request to the async app on stock Koa, which cannot run koa-router 5. */
      function reference({ router, like, url }) {
        const nearest = router === OLD_ROUTER ? 'koa-router 7' : router;
        return references.get(titleOf({ router: nearest, app: like, style: 'async', url }));
      }

      before(async () => {
        const routers = { ...layout.routers, [OLD_ROUTER]: undefined };
        [onKoexist, onStock] = await Promise.all([
          visit({ agentName, koa: layout.koexist }),
          visit({ agentName, koa: layout.stock, isStock: true, routers }),
        ]);
        references = new Map(onStock.map((each) => [titleOf(each), each]));
      });

      it('sees a route and its error on stock Koa', () => {
        const url = '/things/1?key=1&fail=1';
        const { route, errors } = reference({ router: 'koa-router 7', like: 'a router', url }).seen;
        assert.deepEqual([route, errors], ['/things/:thing', [`failed at ${url}`]]);
      });

      it('changes no answer', () => {
        assert.equal(onKoexist.length, unwatched.size);
        assertAlike(onKoexist, (each) => unwatched.get(titleOf(each)), answerOf);
      });

      const all = ({ status, body, seen }) => ({ status, body, seen });
      for (const router of ['no router', ...Object.keys(ROUTERS)]) {
        if (router === OLD_ROUTER) continue;
        it(`sees the routes, errors and spans of stock Koa with ${router}`, () => {
          assertAlike(on(router), reference, all);
        });
      }

      // The spans differ, since this router starts what follows some handlers unasked.
      it(`sees the routes and errors of stock Koa with ${OLD_ROUTER}`, () => {
        // Datadog has no span for each handler here, so it cannot tell where a request was stopped.
        const isComparable = ({ url }) => agentName !== 'datadog' || url !== '/admin/keys';
        const pick = ({ status, seen }) => ({ status, ...seen, spans: undefined });
        assertAlike(on(OLD_ROUTER).filter(isComparable), reference, pick);
      });

      const mixedOnStock = () => onStock.filter(({ app }) => app === 'mixed()');

      it('changes no answer of a mixed() router on stock Koa', () => {
        assertAlike(mixedOnStock(), reference, answerOf);
      });

      // Its handlers look like generators, which the other two skip.
      if (agentName === 'datadog') {
        it('sees all of a mixed() router on stock Koa', () => {
          assertAlike(mixedOnStock(), reference, all);
        });
      }

      if (agentName === 'opentelemetry') {
        it('can be turned off and on again', async () => {
          assert.deepEqual(await runFixture('toggle', layout), [true, false, true]);
        });
      }
    });
  }
});
