import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';

const SCRIPT = `
  const app = require(${JSON.stringify(require.resolve('../../../lib/application'))})();
  app.use(function* session() {});
  app.use(Object.assign(async function serve() {}, { _name: 'static /public' }));
  app.use(() => {});
`;

function namesLogged(variables) {
  const env = { ...process.env, DEBUG: '', NODE_DEBUG: '', DEBUG_COLORS: 'no', ...variables };
  const { status, stderr } = spawnSync(process.execPath, ['-r', 'tsx/cjs', '-e', SCRIPT], { env });
  assert.equal(status, 0, String(stderr));
  return [...String(stderr).matchAll(/koa:application.* use (.*)/gi)].map(([, name]) => name);
}

describe('the debug log', () => {
  const NAMES = ['session', 'static /public', '-'];

  it('lists each middleware by _name or name under DEBUG=koa*', () => {
    assert.deepEqual(namesLogged({ DEBUG: 'koa*' }), NAMES);
  });

  it("does so under Koa 3's NODE_DEBUG too", () => {
    assert.deepEqual(namesLogged({ NODE_DEBUG: 'koa*' }), NAMES);
  });

  it('is silent when other packages are being debugged', () => {
    assert.deepEqual(namesLogged({ DEBUG: 'mail*' }), []);
  });
});
