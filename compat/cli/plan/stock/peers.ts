import fs from 'node:fs';
import path from 'node:path';
import satisfies from 'semver/functions/satisfies';
import validRange from 'semver/ranges/valid';
import type { Finding } from '../../model';
import {
  declaredDependencies,
  installedFields,
  installedPackage,
} from '../../project/dependencies';
import { isRecord } from '../../project/stored-file';
import { workspaceRoot } from '../../project/workspace';
import { findingAt } from './finding';

const NPM_FILES = ['package-lock.json', 'npm-shrinkwrap.json', 'node_modules/.package-lock.json'];
const OTHER_LOCK_FILES = ['yarn.lock', 'bun.lock', 'bun.lockb'];

/** The dependencies whose peer range for Koa makes the next install fail. */
export function peerConflicts(folder: string): Finding[] {
  const koa = installedPackage('koa', folder);
  if (!koa) return [];
  const root = workspaceRoot(folder);
  return [...declaredDependencies(folder)].flatMap(([name, { line, column }]) => {
    const installed = installedPackage(name, folder);
    const range = installed && dig(installedFields(installed.folder), 'peerDependencies', 'koa');
    if (!installed || typeof range !== 'string' || validRange(range) === null) return [];
    if (satisfies(koa.version, range, { includePrerelease: true })) return [];
    const remedy = remedyIn(root, installed.name, koa.version);
    if (!remedy) return [];
    const conflict = `${name} ${installed.version} asks for koa ${range}, and koa is ${koa.version}`;
    const place = { path: path.join(folder, 'package.json'), line, column };
    return findingAt('peerConflict', place, name, `${conflict}. ${remedy}`);
  });
}

/** Nothing, if the package manager lets the conflict pass, as Yarn and Bun always do. */
function remedyIn(root: string, name: string, version: string): string | undefined {
  const has = (file: string): boolean => fs.existsSync(path.join(root, file));
  if (has('pnpm-lock.yaml')) return pnpmRemedy(root, version);
  const isNpm = has(NPM_FILES[0]!) || (NPM_FILES.some(has) && !OTHER_LOCK_FILES.some(has));
  return isNpm ? npmRemedy(root, name) : undefined;
}

function npmRemedy(root: string, name: string): string | undefined {
  if (/^\s*(legacy-peer-deps|force)\s*=\s*true/m.test(textOf(root, '.npmrc'))) return undefined;
  const overrides = installedFields(root)?.overrides;
  const rules = Object.entries(isRecord(overrides) ? overrides : {});
  const isFor = (key: string, wanted: string): boolean => `${key}@`.startsWith(`${wanted}@`);
  if (rules.some(([key, rule]) => isFor(key, 'koa') || (isFor(key, name) && dig(rule, 'koa')))) {
    return undefined;
  }
  const line = '"overrides": { "koa": "$koa" }';
  return declaredDependencies(root).has('koa') && !installedFields(root)?.workspaces
    ? `Add ${line} to package.json, or npm ci fails.`
    : `Add ${line} to the workspace's package.json, which must list koa too, or npm ci fails.`;
}

function pnpmRemedy(root: string, version: string): string | undefined {
  const settings = ['pnpm-workspace.yaml', '.npmrc'].map((file) => textOf(root, file)).join('\n');
  if (!/^\s*strict-?peer-?dependencies\s*[:=]\s*true/im.test(settings)) return undefined;
  const rules = [
    /^peerDependencyRules:.*(\r?\n([ \t#].*)?)*/m.exec(settings)?.[0],
    JSON.stringify(dig(installedFields(root), 'pnpm', 'peerDependencyRules')),
  ];
  if (/(?<![\w@/-])koa(?![\w/>-])/.test(rules.join())) return undefined;
  const line = `peerDependencyRules: { allowedVersions: { koa: '${parseInt(version)}' } }`;
  return `Add ${line} to pnpm-workspace.yaml, or pnpm install fails.`;
}

function dig(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((holder, key) => (isRecord(holder) ? holder[key] : undefined), value);
}

function textOf(folder: string, name: string): string {
  const file = path.join(folder, name);
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
}
