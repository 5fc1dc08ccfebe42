import assert from 'node:assert/strict';
import { peerConflicts } from '../../../../compat/cli/plan/stock/peers';
import { projects, type Files } from '../project';

const json = (fields: object) => JSON.stringify(fields, null, 2);
const manifest = (fields = {}) =>
  json({ dependencies: { koa: 'file:k.tgz', parser: '5' }, ...fields });
const parser = (koa: unknown) => ({
  'node_modules/parser/package.json': json({
    name: 'parser',
    version: '5.1.1',
    peerDependencies: { koa },
  }),
});
const INSTALLED = {
  'package.json': manifest(),
  'node_modules/koa/package.json': json({ name: 'koexist', version: '3.0.0' }),
  ...parser('^2.14.1'),
};
const NPM = { 'package-lock.json': '{}' };
const STRICT = 'strictPeerDependencies: true\n';
const pnpm = (settings: string) => ({ 'pnpm-lock.yaml': '', 'pnpm-workspace.yaml': settings });
const overriding = (overrides: object) => ({ ...NPM, 'package.json': manifest({ overrides }) });

describe('a peer range that the installed Koa is outside of', () => {
  const project = projects();
  const fixes = (files: Files, folder = '.') =>
    peerConflicts(project({ ...INSTALLED, ...files }).path(folder)).map(({ fix }) => fix);

  it('is broken now, at the line of the dependency', () => {
    const { findings, found } = project({ ...INSTALLED, ...NPM, 'app.js': '' }).check();
    assert.deepEqual(found, ['package.json:4 peerConflict']);
    assert.equal(findings[0].broken, true);
    assert.equal(
      findings[0].fix,
      'parser 5.1.1 asks for koa ^2.14.1, and koa is 3.0.0. ' +
        'Add "overrides": { "koa": "$koa" } to package.json, or npm ci fails.',
    );
  });

  const FAILS: Record<string, [Files, RegExp]> = {
    'npm with no lock file': [{ 'node_modules/.package-lock.json': '{}' }, /"overrides"/],
    'an override of something else': [
      overriding({ 'koa-body': '6', other: { koa: '2' } }),
      /"overrides"/,
    ],
    'a strict pnpm': [pnpm(STRICT), /allowedVersions: { koa: '3' }/],
    'a rule for something else': [
      pnpm(`${STRICT}peerDependencyRules:\n  allowAny: [koa-body]\n`),
      /allowedVersions/,
    ],
  };
  for (const [title, [files, fix]] of Object.entries(FAILS)) {
    it(`is reported with ${title}`, () => assert.match(fixes(files).join(), fix));
  }

  it('is mended at the root of a workspace', () => {
    const files = {
      ...NPM,
      'package.json': json({ workspaces: ['app'] }),
      'app/package.json': manifest(),
    };
    assert.match(fixes(files, 'app').join(), /the workspace's package.json/);
  });

  const PASSES: Record<string, Files> = {
    'a range that takes it': { ...NPM, ...parser('^2 || ^3') },
    'a range that is none': { ...NPM, ...parser('workspace:^') },
    'the override': overriding({ koa: '$koa' }),
    'an override under the package': overriding({ 'parser@5': { koa: '$koa' } }),
    'legacy-peer-deps': { ...NPM, '.npmrc': 'legacy-peer-deps = true\n' },
    pnpm: pnpm(''),
    "pnpm's rule": pnpm(`${STRICT}peerDependencyRules:\r\n  allowedVersions:\r\n    koa: '3'\r\n`),
    Yarn: { 'yarn.lock': '' },
    Bun: { 'bun.lock': '' },
  };
  for (const [title, files] of Object.entries(PASSES)) {
    it(`is not reported with ${title}`, () => assert.deepEqual(fixes(files), []));
  }
});
