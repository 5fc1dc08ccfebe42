import type { Node } from '@babel/types';
import { Call, siteAt } from '../flow/call';
import type { Cell } from '../flow/cell';
import { Opaque, PROMISE } from '../flow/value';
import type { Required } from '../loading/loads';
import { firstPath } from '../models/require';
import { placeOf, textOf, type Env } from './env';
import { evaluate } from './expressions';
import { isMember, keyOf, stringOf, type Invocation } from './nodes';
import { readCurrentFolder, readModuleMember } from './texts';

/** Such as a global `rootRequire`, and `jest.requireActual`. */
const LOADER = /^(proxyquire|rewire|(re)?require[A-Z]\w*|[a-z]+Require|importActual)$/;
const SETTINGS = /(conf(ig(uration)?)?|settings|json|locale|(^|_)env)_?(path|file|dir|name)?$/i;
const PACKAGE = /^(pkg|package|dep|dependency)_?(name)?$/i;

/** Gives nothing unless the call loads a module, or tells where the app runs. */
export function readRequire(node: Invocation, env: Env): Cell | undefined {
  const { flow, file } = env;
  const [source] = node.arguments;
  if (!source) return readCurrentFolder(node, env);
  const { callee } = node;
  const specifier = stringOf(source);
  const isImport = callee.type === 'Import';
  const isRequire = callee.type === 'Identifier' && callee.name === 'require';
  const borrowed = isMember(callee) && keyOf(callee) === 'require' && readModuleMember(callee, env);
  if (borrowed) {
    const site = siteAt(placeOf(node, env), flow);
    const path = specifier === undefined ? evaluate(source, env) : file.facts.loads.of(specifier);
    borrowed.call(new Call(site, { args: [path] }));
    return site.result;
  }
  // A bundle has a require of its own, which it calls with numbers.
  if (!isImport && (!isRequire || (specifier === undefined && isOwnRequire(env)))) return undefined;

  const place = placeOf(node, env);
  let result = flow.cell();
  if (specifier !== undefined) result = file.modules.load(specifier, placeOf(source, env)).exports;
  else {
    const how = `may be loaded by a computed ${isImport ? 'import()' : 'require'}`;
    const path = evaluate(source, env);
    file.facts.loads.add({ kind: 'require', path, place, how, result, ...purposeOf(node, env) });
  }
  if (!isImport) return result;
  result.escape({ how: 'is loaded by import()', place, isLoaded: true });
  return flow.of(PROMISE);
}

function isOwnRequire({ scope, file }: Env): boolean {
  return scope.find('require') !== undefined && !/createRequire|define\s*\(/.test(file.text);
}

/** A function that is out of sight, and is named like a loader, is taken for one. */
export function noteLoader({ callee }: Invocation, call: Call, env: Env): void {
  const name = callee.type === 'Identifier' ? callee.name : keyOf(callee);
  if (!LOADER.test(name ?? '') || name === 'createRequire' || call.args.length === 0) return;
  const { loads } = env.file.facts;
  const { site } = call;
  loads.add({
    kind: 'handed',
    path: firstPath(call, loads),
    place: site,
    how: `is loaded by ${name}`,
    isCertain: !name!.startsWith('require'),
    applies: () => site.callees.every((each) => each instanceof Opaque),
  });
}

/** What the code around a computed load shows of it. */
function purposeOf(node: Invocation, env: Env): Pick<Required, 'isOnlyRead' | 'subject'> {
  const parent = env.file.ancestors.at(-2);
  const outer = parent?.type === 'CallExpression' ? parent.callee : parent;
  const isOnlyRead =
    parent?.type === 'ExpressionStatement' || (outer && isMember(outer) && outer.object === node);
  const words = textOf(node.arguments[0]!, env).match(/[\w$]+(?![\w$.[(])/g) ?? [];
  const names = [
    nameGivenTo(node, parent),
    words.at(-1),
    ...words.filter((word) => /(dir|path)$/i.test(word)),
  ];
  if (names.some((name) => SETTINGS.test(name ?? ''))) return { isOnlyRead, subject: 'settings' };
  const isPackage = words.length === 1 && PACKAGE.test(words[0]!);
  return { isOnlyRead, subject: isPackage ? 'package' : undefined };
}

function nameGivenTo(node: Node, parent: Node | undefined): string | undefined {
  const target =
    parent?.type === 'VariableDeclaration'
      ? parent.declarations.find(({ init }) => init === node)?.id
      : parent?.type === 'AssignmentExpression'
        ? parent.left
        : undefined;
  return target?.type === 'Identifier' ? target.name : target && keyOf(target);
}
