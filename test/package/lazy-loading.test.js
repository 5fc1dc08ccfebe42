'use strict';

const assert = require('node:assert/strict');

const { INSTALL_TIMEOUT, installedFrom } = require('./support/projects');

const HEAVY =
  /^(?:accepts|negotiator|cookies|keygrip|mime-.*|type-is|content-disposition|@babel.*|magic-string)$/;

describe('an installed app', function () {
  this.timeout(INSTALL_TIMEOUT);

  async function heavyAfter(...actions) {
    const project = await installedFrom.tarball('koa');
    const loaded = await project.probe('loaded-packages.js', ...actions);
    assert.ok(loaded.includes('koa'));
    return loaded.filter((name) => HEAVY.test(name));
  }

  it('loads nothing for negotiation, cookies, MIME types or parsing that it does not use', async () => {
    assert.deepEqual(await heavyAfter('json', 'text', 'html', 'buffer', 'missing'), []);
  });

  it('loads each on first use', async () => {
    assert.ok((await heavyAfter('negotiate')).includes('accepts'));
    assert.deepEqual(await heavyAfter('sign'), ['cookies', 'keygrip']);
    assert.match(String(await heavyAfter('lookUp')), /^mime-db,mime-types2?$/);
  });
});
