'use strict';

const assert = require('node:assert/strict');

const { INSTALL_TIMEOUT, installedFrom } = require('./support/projects');

describe('an installed app', function () {
  this.timeout(INSTALL_TIMEOUT);

  async function after(...actions) {
    const project = await installedFrom.tarball('koa');
    return project.probe('loaded-packages.js', ...actions);
  }

  it("loads none of the command's libraries", async () => {
    const { packages } = await after('json');
    assert.ok(packages.includes('koa'));
    assert.doesNotMatch(String(packages), /@babel|magic-string/);
  });

  it('loads no file after start-up', async () => {
    const { late, statuses } = await after('negotiate', 'sign', 'lookUp');
    assert.deepEqual({ late, statuses }, { late: [], statuses: [200, 204, 204] });
  });
});
