import { isFunction, type Node } from '@babel/types';
import {
  callsMethod,
  isMember,
  isPath,
  keyOf,
  type Invocation,
} from '../../../analysis/syntax/nodes';
import { spanOf } from '../../../rewrite/editor';
import type { Script } from '../../../rewrite/script';
import { quoted } from '../../../rewrite/style';
import type { Work } from '../../recipe';
import { needCo } from '../adapters';
import { adaptCallers } from '../old-callers';
import { swap } from '../swap';
import { keepMethods } from './methods';
import { keepRuns } from './runs';
import { moveUser } from './user';

const USES_SESSIONS = /[sS]erializeUser|\.session\(|\.log[oO]ut\b/;

export function upgradePassport(work: Work): void {
  const hasSessions = work.scripts(USES_SESSIONS).length > 0;
  moveUser(work);
  keepMethods(work);
  for (const script of work.scripts(/\.(authenticate|authorize)\(/)) keepCallbacks(work, script);
  keepRuns(work);
  adaptCallers(work);

  swap(work, 'koa-passport', hasSessions ? '^4.1.4' : '^6.0.0');
  // The app has to get the very instance that koa-passport sets up.
  if (work.manifest.sectionOf('passport')) {
    work.manifest.replace('passport', 'passport', hasSessions ? '^0.4.1' : '^0.6.0');
  }
  work.differs(
    'koa-passport keeps the user in ctx.state now, so whatever is given all of ctx.state, such as a view, sees it there.',
  );
  if (hasSessions) {
    work.differs(
      'koa-passport goes to version 4, which keeps the session as it is at login and logout. Version 6 starts a new one, against session fixation: move to it by hand, and await ctx.logout().',
    );
  }
}

function keepCallbacks(work: Work, script: Script): void {
  const imported = script.importsOf(work.from.alias).flatMap(({ uses }) => uses);
  const calls = script.tree.nodes.filter(
    (node): node is Invocation & { callee: { object: Node } } =>
      node.type === 'CallExpression' &&
      isMember(node.callee) &&
      /^(authenticate|authorize)$/.test(keyOf(node.callee) ?? ''),
  );
  for (const call of calls.reverse()) {
    const isOurs = imported.includes(call.callee.object);
    const isGivenGenerator = call.arguments.length > 1 && getsGenerator(work, script, call);
    if (isOurs || isGivenGenerator) wrapCallback(work, script, call, isGivenGenerator);
  }
}

function getsGenerator(work: Work, { path }: Script, call: Node): boolean {
  return work.facts().functions.some(
    ({ isGenerator, uses }) =>
      isGenerator &&
      uses.some((use) => {
        if (use.kind !== 'escape') return false;
        const { package: name, place, isNested } = use.exit;
        return (
          name === work.from.name && !isNested && place?.path === path && place.end === call.end
        );
      }),
  );
}

/** The callback had to be a generator function, and is now only called and awaited. */
function wrapCallback(
  work: Work,
  script: Script,
  call: Invocation,
  isGivenGenerator: boolean,
): void {
  const { tree, editor } = script;
  const last = call.arguments.length > 1 ? call.arguments.at(-1)! : undefined;
  if (!last) return;
  const given = callsMethod(last, 'bind') ? last.callee.object : last;
  const value = tree.valueOf(given);
  if (isFunction(value) || given !== last) {
    return editor.wrap(spanOf(given), `${needCo(work, script)}.wrap(`, ')');
  }
  const isParameter =
    given.type === 'Identifier' && isFunction(tree.parentOf(tree.declarationOf(given) ?? given));
  if (!isGivenGenerator && !isParameter && call.arguments.length < 3) return;
  const wrap = `${needCo(work, script)}.wrap`;
  if (!isPath(given)) return editor.wrap(spanOf(given), `${wrap}(`, ')');
  const code = editor.current(given);
  script.replace(
    given,
    `typeof ${code} === ${quoted('function', editor)} ? ${wrap}(${code}) : ${code}`,
  );
}
