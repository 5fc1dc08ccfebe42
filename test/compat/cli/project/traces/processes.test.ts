import assert from 'node:assert/strict';
import { lines, projects } from '../../project';

describe('koexist trace: processes and signals', () => {
  const project = projects();
  const USE = "require('koa')().use(function* () {});";
  const node = ['trace', '--', process.execPath];

  it("passes on the command's arguments, input, output and exit code", () => {
    const code = `${USE} console.log(process.argv[2]); process.stdin.pipe(process.stdout);`;
    const app = project({ 'app.js': `${code} process.exitCode = 7;` }).install();
    const { status, stdout } = app.run([...node, 'app.js', '--version'], { input: 'typed' });
    assert.deepEqual([status, stdout], [7, '--version\ntyped']);
    assert.deepEqual(app.traced(), ['app.js:1 legacyMiddleware ×1']);
  });

  it("keeps the user's NODE_OPTIONS", () => {
    const app = project({ 'app.js': 'console.log(process.title);' });
    const { stdout } = app.run([...node, 'app.js'], { env: { NODE_OPTIONS: '--title=mine' } });
    assert.equal(stdout, 'mine\n');
  });

  it('follows children, even those with an environment of their own, and threads', () => {
    const app = project({
      'child.js': USE,
      'app.js': lines(
        "const { exec, execFileSync, fork, spawnSync } = require('child_process');",
        "const own = { env: { NODE_OPTIONS: '--no-warnings' } };",
        "fork('child.js');",
        "fork('child.js', own);",
        'exec(`"${process.execPath}" child.js`, own);',
        "spawnSync(process.execPath, ['child.js'], own);",
        "execFileSync(process.execPath, ['child.js'], own);",
        "new (require('worker_threads').Worker)('./child.js');",
      ),
    }).install();
    assert.deepEqual(app.trace('app.js'), ['child.js:1 legacyMiddleware ×6']);
  });

  it('follows cluster workers, even when they are killed outright', () => {
    const app = project({
      'app.js': lines(
        "const cluster = require('cluster');",
        "cluster.on('message', (worker) => worker.process.kill('SIGKILL'));",
        'if (cluster.isPrimary) [1, 2].forEach(() => cluster.fork());',
        `else { ${USE} process.send('ready'); }`,
      ),
    }).install();
    assert.deepEqual(app.trace('app.js'), ['app.js:4 legacyMiddleware ×2']);
  });

  it('waits for a server that is still shutting down when the command has ended', () => {
    const app = project({
      'server.js': `require('koa'); process.send(1); setTimeout(() => { ${USE} }, 300);`,
      'app.js': "require('child_process').fork('server.js').on('message', () => process.exit());",
    }).install();
    assert.deepEqual(app.trace('app.js'), ['server.js:1 legacyMiddleware ×1']);
  });

  describe('a stopped server', () => {
    before(function () {
      if (process.platform === 'win32') this.skip();
    });
    const SERVER = `${USE} const alive = setTimeout(() => {}, 15000);`;
    const WAYS = {
      'Ctrl-C': ['SIGINT', (pid) => -pid],
      'SIGINT to the command alone': ['SIGINT', (pid) => pid],
      'SIGTERM to the command alone': ['SIGTERM', (pid) => pid],
      'SIGTERM to the whole group': ['SIGTERM', (pid) => -pid],
    } as const;

    for (const [way, [signal, target]] of Object.entries(WAYS)) {
      async function stop(code: string) {
        const app = project({ 'app.js': lines(SERVER, code, "console.log('up');") }).install();
        const command = app.start([...node, 'app.js']);
        await command.printed('up');
        process.kill(target(command.pid), signal);
        return { ...(await command.ended), traced: app.traced() };
      }

      it(`dies of ${way}, and loses nothing`, async () => {
        const traced = ['app.js:1 legacyMiddleware ×1'];
        assert.deepEqual(await stop(''), { code: null, signal, output: 'up\n', traced });
      });

      it(`gets ${way} once, and is recorded while it shuts down`, async () => {
        const finish = `() => { ${USE} process.exit(3); }`;
        const { code, output, traced } = await stop(
          `process.on('${signal}', () => { console.log('bye'); setTimeout(${finish}, 200); });`,
        );
        assert.deepEqual([code, output, traced.length], [3, 'up\nbye\n', 2]);
      });
    }
  });

  const MISTAKES: [string[], RegExp][] = [
    [[], /Name a command to run/],
    [['--', 'no-such-program'], /Cannot run "no-such-program": there is no such command/],
    [['--', './app.js'], /Try: koexist trace -- node \.\/app\.js/],
    [['--', 'PORT=1', 'npm'], /sh -c/],
    [['--watch', '--', 'npm'], /Unknown option '--watch'\. See koexist trace --help\./],
  ];
  for (const [args, message] of MISTAKES) {
    it(`explains "trace ${args.join(' ')}"`, () => {
      const { status, stderr } = project({ 'app.js': '' }).run(['trace', ...args]);
      assert.match(stderr, message);
      assert.equal(status, 2);
    });
  }
});
