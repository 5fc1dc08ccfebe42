import fs from 'node:fs';
import path from 'node:path';
import { rewriteProject } from '../../../../compat/cli/rewrite/project';
import { discover } from '../../../../compat/cli/project/discover';
import { relativePath } from '../../../../compat/cli/terminal';
import { Project, repository } from '../project';

const FROM_ROOT = ['co', 'koa-convert', 'koa3', 'sinon'];
const FROM_ECOSYSTEM = [
  '@koa/router',
  'koa-compose',
  'koa-compose2',
  'koa-mount1',
  'koa-route',
  'koa-router5',
];
const FROM_RECIPES = { bluebird: 'bluebird3', co3: 'co3', q: 'q1' };

/** A folder for apps, with the packages that they use, and koexist or Koa 1 as `koa`. */
export function workspace(koa: 'koexist' | 'koa1') {
  const project = new Project();
  const link = (name: string, ...target: string[]) =>
    project.link(`node_modules/${name}`, path.join(repository, ...target));
  for (const name of FROM_ROOT) link(name, 'node_modules', name);
  for (const name of FROM_ECOSYSTEM) link(name, 'test/ecosystem/node_modules', name);
  for (const [name, release] of Object.entries(FROM_RECIPES))
    link(name, 'test/recipes/node_modules', release);
  return koa === 'koexist' ? link('koa') : link('koa', 'node_modules/koa1');
}

/** Migrates the app in `folder`, or only some of its files. */
export function migrateIn(folder: string, only?: string[]) {
  const files = discover([], folder);
  const targets = only?.map((name) => path.join(folder, name)) ?? files;
  const migration = rewriteProject({ files, targets });
  for (const change of migration.changes)
    fs.writeFileSync(change.path, change.encode(change.after));
  const left = migration.leftBefore
    .filter(({ id }) => id !== 'koexistImport')
    .map(({ path: file, line, id, reason }) => {
      const text = reason!.replaceAll(`${relativePath(process.cwd(), folder)}/`, '');
      return `${relativePath(folder, file)}:${line} ${id}: ${text}`;
    });
  return { ...migration, left };
}
