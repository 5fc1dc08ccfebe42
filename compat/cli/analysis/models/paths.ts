import { Call, propertyOf, siteAt } from '../flow/call';
import { List } from '../flow/objects';
import { PROMISE, UNKNOWN, type Value } from '../flow/value';
import type { Loads } from '../loading/loads';
import { CWD, fromGlob, isRooted, RESTART } from '../loading/pattern';
import { WORD, type Text } from '../loading/text';
import { builtin } from './builtins';
import { Api, Foreign, named, native } from './library';
import { Require } from './require';

/** One of Node's own modules, with what it has for finding and loading files. */
export function builtinWithPaths(specifier: string, loads: Loads): Value {
  const name = specifier.replace(/^node:/, '');
  if (/^path(\/|$)/.test(name)) return pathModule(loads);
  if (name === 'fs') return fileSystem(builtin(name));
  if (name !== 'module') return builtin(name);
  const createRequire = native(({ site }) => new Require(loads, site, true));
  return new Api({ members: named('createRequire createRequireFromPath', createRequire) });
}

function fileSystem(otherwise: Value): Value {
  const readdirSync = native(({ args, flow }) =>
    args.length === 1 ? new List(flow, flow.of(WORD)) : UNKNOWN,
  );
  return new Api({ members: { readdirSync }, otherwise });
}

function pathModule(loads: Loads): Value {
  const making = (join: Text['join']): Api =>
    native(({ args, rest, flow }) => loads.text(rest ? [...args, flow.of(UNKNOWN)] : args, join));
  const api = new Api({
    members: {
      ...named(
        'join normalize',
        making((pieces) => pieces.join('/')),
      ),
      resolve: making(resolve),
      dirname: making(([file]) => `${file}/..`),
      relative: making(([, to = '']) => RESTART + resolve([to])),
      basename: native(() => WORD),
      sep: loads.text(['/']),
    },
  });
  Object.assign(api.members, named('posix win32', api));
  return api;
}

/** A piece of which nothing is known is taken to be relative, unless it is the first. */
function resolve(pieces: string[]): string {
  const isAbsolute = (piece: string, index: number): boolean =>
    index === 0 ? isRooted(piece) : /^([a-z]:)?\//i.test(piece) || piece.startsWith(CWD);
  const start = pieces.map(isAbsolute).lastIndexOf(true);
  return (start === -1 ? [CWD, ...pieces] : pieces.slice(start)).join('/');
}

/** glob and the packages like it. */
export function globber(name: string, loads: Loads): Value {
  function matches(call: Call): Value {
    const { flow } = call;
    const globs = flow.cell();
    call
      .arg(0)
      .each((value) => (value instanceof List ? value.items.each(globs) : globs.add(value)));
    const found = flow.cell(flow.of(loads.text([globs], ([glob]) => fromGlob(glob!))));
    // With `absolute`, each starts with the folder that was searched.
    call.args[1]?.each((options) => {
      const folder = flow.cell(propertyOf(flow.of(options), 'cwd'), loads.of(CWD));
      found.add(loads.text([folder, globs], ([cwd, glob]) => resolve([cwd!, fromGlob(glob!)])));
    });
    return new List(flow, found);
  }
  const sync = native(matches);
  return new Api({
    call(call) {
      if (call.args.length < 2) return PROMISE;
      const args = [call.flow.of(UNKNOWN), call.flow.of(matches(call))];
      new Call(siteAt(call.site, call.flow), { args }).to(call.args.at(-1)!);
      return UNKNOWN;
    },
    members: named('sync globSync globbySync', sync),
    otherwise: new Foreign(name),
  });
}
