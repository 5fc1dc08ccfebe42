import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { CODES } from '../../compat/errors';
import Koa from '../../lib/application';

const root = path.join(__dirname, '../..');
const read = (page) => readFileSync(path.resolve(root, page), 'utf8');
const pages = readdirSync(path.join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

function anchorsOf(file) {
  const headings = [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) => title.toLowerCase());
  return headings.map((title) => title.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

describe('the docs', () => {
  it('are all listed in the README', () => {
    assert.deepEqual(
      pages.filter((page) => !read('README.md').includes(`](${page})`)),
      [],
    );
  });

  for (const page of ['README.md', ...pages]) {
    it(`${page} links only to files and headings that exist`, () => {
      const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
      const broken = links.filter(([, file, anchor]) => {
        const target = path.join(root, file ? path.join(path.dirname(page), file) : page);
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      });
      assert.deepEqual(
        broken.map(([link]) => link),
        [],
      );
    });
  }

  it('explain every error code', () => {
    const listed = [...read('docs/api.md').matchAll(/^\| `(KOEXIST_\w+)`/gm)].map(
      ([, code]) => code,
    );
    assert.deepEqual(listed, CODES);
  });

  it('name every member of the app and its prototypes', () => {
    const app = new Koa();
    const holders = [
      app,
      Koa.prototype,
      ...[app.context, app.request, app.response].map(Object.getPrototypeOf),
    ];
    const members = holders.flatMap(Object.keys).filter((name) => !name.startsWith('_'));
    assert.deepEqual(
      members.filter((name) => !new RegExp(`\`(app\\.)?${name}[\`(]`).test(read('docs/api.md'))),
      [],
    );
  });
});
