import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { migrateIn, workspace } from './workspace';

/*
 * A fixture starts with what it shows. Then come its files, each under `--- name`, and below
 * `=== expected`, the files that change, and what is left alone. It first runs on stock Koa 1, or
 * on koexist if it says `Runs on koexist.`. A line `Only: a.js` names the paths to migrate.
 * UPDATE_FIXTURES=1 writes the expected part anew.
 */
const FOLDER = path.join(__dirname, 'fixtures');
const DIVIDER = '=== expected\n';

function load(file: string) {
  const text = fs.readFileSync(path.join(FOLDER, file), 'utf8').replaceAll('\r\n', '\n');
  const [input, expected] = text.split(DIVIDER);
  const [about, ...parts] = input.split(/^--- (.+)\n/m);
  const name = path.basename(file, '.txt');
  const files = { [`${name}/package.json`]: '{}' };
  for (let at = 0; at < parts.length; at += 2) files[`${name}/${parts[at]}`] = parts[at + 1];
  const only = /^Only: (.*)/m.exec(about)?.[1].split(' ');
  const startsOnKoa1 = !about.includes('Runs on koexist.');
  return { file, name, title: about.split('\n')[0], input, expected, files, only, startsOnKoa1 };
}

function observe(folders: string[]) {
  const args = [path.join(__dirname, 'observe.js'), ...folders];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

describe('migrate, on fixtures that run before and after', () => {
  const fixtures = fs.readdirSync(FOLDER).map(load);
  const outputs = {};
  let koa1, koexist, ranBefore, ranAfter;

  before(function () {
    this.timeout(120_000);
    [koa1, koexist] = [workspace('koa1'), workspace('koexist')];
    for (const { files } of fixtures) [koa1, koexist].forEach((space) => space.write(files));
    ranBefore = observe(
      fixtures.map((each) => (each.startsOnKoa1 ? koa1 : koexist).path(each.name)),
    );

    for (const { name, only } of fixtures) {
      const folder = koexist.path(name);
      const { changes, left } = migrateIn(folder, only);
      const sections = changes.map(
        (change) => `--- ${path.basename(change.path)}\n${change.after}`,
      );
      if (left.length > 0) sections.push(`--- left alone\n${left.join('\n')}\n`);
      outputs[name] = sections.join('');
    }
    ranAfter = observe(fixtures.map(({ name }) => koexist.path(name)));
  });
  after(() => [koa1, koexist].forEach(({ root }) => fs.rmSync(root, { recursive: true })));

  for (const { file, name, title, input, expected, only } of fixtures) {
    it(`${name}: ${title}`, () => {
      assert.equal(ranBefore[name].failure, undefined);
      assert.deepEqual(ranAfter[name], ranBefore[name]);
      if (process.env.UPDATE_FIXTURES) {
        fs.writeFileSync(path.join(FOLDER, file), input + DIVIDER + outputs[name]);
      } else assert.equal(outputs[name], expected);
      assert.deepEqual(migrateIn(koexist.path(name), only).changes, [], 'a second run');
    });
  }
});
