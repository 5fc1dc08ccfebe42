'use strict';

const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const path = require('node:path');
const supertest = require('supertest');

const { examplesOf } = require('../support/doc-examples');
const { dependencies } = require('./package.json');

const PAGE = 'docs/mixing.md';
const OWN = { koa: '../../lib/application.ts', 'koa/compat': '../../compat' };

/** The alias that each tested package is installed under, by `name@version`. */
const aliases = new Map(
  Object.entries(dependencies).map(([alias, spec]) => [
    spec.startsWith('npm:') ? spec.slice('npm:'.length) : `${alias}@${spec}`,
    alias,
  ]),
);

/** An example gives a package's version in a comment after its `require`. */
function appOf(code) {
  const pinned = code.replace(/'(\S+)'\); \/\/ ([\d.]+)$/gm, "'$1@$2');");
  const load = (name) => require(OWN[name] ?? aliases.get(name));
  return Object.assign(new Function('require', `${pinned}\nreturn app;`)(load), { silent: true });
}

describe(PAGE, () => {
  for (const { heading, code } of examplesOf(PAGE)) {
    it(`has an example under "${heading}" that answers as it says`, async () => {
      const api = supertest(appOf(code).callback());
      const exchanges = [...code.matchAll(/^\/\/ GET (\S+) → (\d+) (.*)$/gm)];
      assert.notEqual(exchanges.length, 0);
      for (const [, url, status, body] of exchanges)
        await api.get(url).expect(Number(status), body);
    });
  }

  it('lists the packages that are tested', () => {
    const text = readFileSync(path.join(__dirname, '../..', PAGE), 'utf8');
    const [, , ...rows] = text.split('## Tested packages')[1].match(/^\|.*/gm);
    const listed = rows.flatMap((row) => {
      const [name, ...versions] = row.match(/[^\s|]+/g);
      return versions.map((version) => `${name}@${version}`);
    });
    assert.deepEqual(listed.sort(), [...aliases.keys()].sort());
  });
});
