import { execFileSync, execSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OUTPUTS } from './entry-points.mjs';
import { at } from './files.mjs';

const SOURCES = [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'build.mjs',
  'build',
  'lib',
  'compat',
];

/**
 * Bun runs `prepare` without installing the tools that it needs, and so does npm in a linked folder.
 * They go in a temporary copy, so as not to stay in the user's node_modules.
 */
export function buildElsewhere() {
  const cwd = mkdtempSync(join(tmpdir(), 'koexist-build-'));
  const options = { cwd, stdio: 'inherit', env: { ...process.env, NODE_ENV: 'development' } };
  const { npm_config_user_agent: agent, npm_execpath: installer } = process.env;
  if (process.env.KOEXIST_BUILD) throw new Error('The install left out TypeScript or esbuild.');
  options.env.KOEXIST_BUILD = cwd;
  try {
    for (const name of SOURCES) cpSync(at(name), join(cwd, name), { recursive: true });
    if (agent?.startsWith('bun/'))
      execFileSync(installer, ['install', '--ignore-scripts'], options);
    else execSync('npm ci --prefix . --include=dev --ignore-scripts --no-audit', options);
    execFileSync(process.execPath, ['build.mjs'], options);
    rmSync(at('dist'), { recursive: true, force: true });
    for (const name of OUTPUTS) cpSync(join(cwd, name), at(name), { recursive: true });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
