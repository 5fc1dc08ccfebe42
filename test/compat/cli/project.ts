import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const repository = path.join(__dirname, '../../..');
export const manifest = require('../../../package.json');
export const bin = path.join(repository, manifest.bin.koexist);

export type Files = Record<string, string | Buffer>;

/** A folder with an app in it, and the built command to run there. */
export class Project {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'koexist café ')));

  path(name: string) {
    return path.join(this.root, name);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name: string) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  link(name: string, target: string) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.symlinkSync(target, this.path(name));
    return this;
  }

  /** Installs koexist as `koa`, and packages of test/ecosystem as `{ name: its alias there }`. */
  install(packages: Record<string, string> = {}) {
    for (const [name, alias] of Object.entries(packages)) {
      const target = path.join(repository, 'test/ecosystem/node_modules', alias);
      this.link(`node_modules/${name}`, target);
    }
    return this.link('node_modules/koa', repository);
  }

  git(...args: string[]) {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
    const options = { cwd: this.root, stdio: 'pipe', encoding: 'utf8' } as const;
    return execFileSync('git', [...identity, '-c', 'commit.gpgsign=false', ...args], options);
  }

  run(args: string[], { cwd = '.', env = {}, input = '' } = {}) {
    return spawnSync(process.execPath, [bin, ...args], {
      cwd: this.path(cwd),
      env: { ...process.env, ...env },
      input,
      encoding: 'utf8',
    });
  }

  /** Runs Node here, without the command. */
  node(...args: string[]) {
    return spawnSync(process.execPath, args, { cwd: this.root, encoding: 'utf8' });
  }

  /** In a process group of its own, as a shell would start it. */
  start(args: string[]) {
    const child = spawn(process.execPath, [bin, ...args], { cwd: this.root, detached: true });
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    child.stderr.resume();
    return {
      pid: child.pid!,
      ended: once(child, 'close').then(([code, signal]) => ({ code, signal, output })),
      async printed(text: string) {
        while (!output.includes(text)) await once(child.stdout, 'data');
      },
    };
  }

  /** The report of `check --json`, with its exit code, and each finding as `path:line id`. */
  check(...args: string[]) {
    const { status, stdout, stderr } = this.run(['check', '--json', ...args]);
    assert.ok(stdout, stderr);
    const report = JSON.parse(stdout);
    const brief = (finding) => `${finding.path}:${finding.line} ${finding.id}`;
    const fresh = report.findings.filter((finding) => finding.new).map(brief);
    return { ...report, status, found: report.findings.map(brief), fresh };
  }

  /** Traces Node with these arguments, expects it to succeed, and gives the saved places. */
  trace(...args: string[]) {
    const { status, stderr } = this.run(['trace', '--', process.execPath, ...args]);
    assert.equal(status, 0, stderr);
    return this.traced();
  }

  /** Each saved place as `path:line id ×count`. */
  traced() {
    return this.places().map(({ path, line, id, count }) => `${path}:${line} ${id} ×${count}`);
  }

  places() {
    return JSON.parse(this.read('.koexist/trace.json')).places;
  }
}

/** Call it in a `describe`. The projects that the result makes are removed after each test. */
export function projects() {
  const made: Project[] = [];
  afterEach(() => made.splice(0).forEach(({ root }) => fs.rmSync(root, { recursive: true })));
  return (files: Files = {}) => {
    const project = new Project().write({ 'package.json': '{}', ...files });
    made.push(project);
    return project;
  };
}

export const lines = (...parts: string[]) => `${parts.join('\n')}\n`;
