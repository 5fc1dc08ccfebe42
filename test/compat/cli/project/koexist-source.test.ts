import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { discover } from '../../../../compat/cli/project/discover';
import { koexistArgument } from '../../../../compat/cli/project/koexist-source';
import { projects, repository } from '../project';

describe('installing koexist', () => {
  const project = projects();
  const SOURCES: [dependencies: object, argument: string][] = [
    [{ koa: 'file:vendor/koexist-3.0.0.tgz' }, 'koexist@file:vendor/koexist-3.0.0.tgz'],
    [{ koa: 'git+https://example.com/koexist#v3' }, '"koexist@git+https://example.com/koexist#v3"'],
    [{ koa: '^3.0.0', koexist: '../my fork' }, '"koexist@../my fork"'],
    [{ koa: 'npm:koexist@3' }, 'koexist@file:path/to/koexist.tgz'],
    [{ koexist: '^3.0.0' }, 'koexist@file:path/to/koexist.tgz'],
    [{ koa: 'file:koa-1.7.1.tgz' }, 'koexist@file:path/to/koexist.tgz'],
  ];
  for (const [dependencies, argument] of SOURCES) {
    it(`takes ${argument} for ${JSON.stringify(dependencies)}`, () => {
      const { root } = project({ 'package.json': JSON.stringify({ dependencies }) });
      assert.equal(koexistArgument(root, 'koexist'), argument);
    });
  }

  it('knows a tarball of any name by what it installed', () => {
    const app = project({ 'package.json': '{ "dependencies": { "koa": "file:a.tgz" } }' });
    assert.equal(koexistArgument(app.install().root, 'koexist'), 'koexist@file:a.tgz');
  });

  it('is never done by the bare name, in a doc or a message', () => {
    const bare =
      /npx koexist|(?<!\^)npm:koexist|(npm|pnpm|yarn) (i|install|add)( [\w@.]+)* koexist(?![@/-])/;
    const pages = fs
      .readdirSync(path.join(repository, 'docs'))
      .filter((name) => name.endsWith('.md'));
    const files = [
      ...['README.md', ...pages.map((name) => `docs/${name}`)].map((name) =>
        path.join(repository, name),
      ),
      ...discover(['compat', 'lib'], repository),
    ];
    assert.deepEqual(
      files.filter((file) => bare.test(fs.readFileSync(file, 'utf8'))),
      [],
    );
  });
});
