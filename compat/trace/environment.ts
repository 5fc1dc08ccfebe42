import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';

type Environment = Record<string, string | undefined>;

/** `env`, plus what makes a Node process record into `folder`. */
export function withRecording(env: Environment, folder: string): Environment {
  // Node reads a backslash in quotes as an escape, as JSON does.
  const preload = `--require ${JSON.stringify(require.resolve('./preload'))}`;
  const result: Environment = {};
  // As in child_process, inherited variables count.
  for (const name in env) result[spelling(name)] = env[name];
  const options = result.NODE_OPTIONS ?? '';
  result.KOEXIST_TRACE ||= folder;
  result.NODE_OPTIONS = options.includes(preload) ? options : `${options} ${preload}`.trim();
  return result;
}

/** On Windows, `node_options` is the same variable, and of the two Node would pass on only one. */
function spelling(name: string): string {
  return process.platform === 'win32' && /^node_options$/i.test(name) ? 'NODE_OPTIONS' : name;
}

/** Keeps recording on in a child that is given an environment of its own, such as `{ PORT }`. */
export function followChildren(folder: string): void {
  // Every asynchronous way to start a process, cluster.fork included, ends here.
  const prototype = childProcess.ChildProcess.prototype as unknown as {
    spawn(options: { envPairs?: string[] }): unknown;
  };
  prototype.spawn = new Proxy(prototype.spawn, {
    apply(spawn, child, [options]: [{ envPairs?: string[] }]) {
      if (options?.envPairs) {
        const env = Object.fromEntries(options.envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s)));
        options.envPairs = Object.entries(withRecording(env, folder)).map((pair) => pair.join('='));
      }
      return Reflect.apply(spawn, child, [options]);
    },
  });

  const withEnvironment = (argument: unknown): unknown => {
    const options = argument as { env?: Environment } | undefined;
    return options?.env ? { ...options, env: withRecording(options.env, folder) } : argument;
  };
  for (const name of ['spawnSync', 'execSync', 'execFileSync'] as const) {
    const run = new Proxy(childProcess[name], {
      apply: (original, self, args) => Reflect.apply(original, self, args.map(withEnvironment)),
    });
    Object.assign(childProcess, { [name]: run });
  }
  syncBuiltinESMExports();
}
