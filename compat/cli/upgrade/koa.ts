import path from 'node:path';
import { installedPackage } from '../project/dependencies';
import { koexistArgument } from '../project/koexist-source';
import { Packages, releaseOf, type Package } from '../project/packages';
import type { Scope } from '../project/scope';
import { relativePath } from '../terminal';
import { installerFor } from './run/installer';

export function isOnStock(root: string): boolean {
  return installedPackage('koa', root)?.name === 'koa';
}

/** What to do first, if the project has stock Koa 1, or would have it after an install. */
export function adviceOnKoa1(scope: Scope): string | undefined {
  const packages = new Packages();
  const isKoa1 = ({ name, major }: Package): boolean => name === 'koa' && major === 1;
  for (const folder of scope.packages) {
    const range = packages.rangesIn(folder).get('koa');
    if (range === undefined && folder !== scope.root) continue;
    const manifest = path.join(folder, 'package.json');
    const found = packages.find('koa', manifest);
    const isInstalled = isKoa1(found) && found.folder !== undefined;
    if (!isInstalled && !isKoa1(releaseOf('koa', range))) continue;

    const name = relativePath(scope.root, manifest);
    const { manager } = installerFor(folder);
    const command = `${manager} ${manager === 'npm' ? 'install' : 'add'} ${koexistArgument(folder, 'koa')}`;
    return (
      `${isInstalled ? `Koa 1 is installed for ${name}` : `${name} asks for Koa 1`}, which cannot run async middleware. ` +
      `First put koexist in its place, and commit that: ${command}`
    );
  }
  return undefined;
}
