import type { CallExpression, Node } from '@babel/types';
import { isVague } from '../../../analysis/flow/call';
import { isMember, isPath, keyOf } from '../../../analysis/syntax/nodes';
import { groupBy } from '../../../collections';
import type { TracedPlace } from '../../../project/traces/file';
import { removeItem } from '../../../rewrite/removal';
import type { Script } from '../../../rewrite/script';
import { ownLiteral } from '../../../rewrite/script/objects';
import { quoted, styleOf } from '../../../rewrite/style';
import type { Draft } from '../../draft';
import { Scripts } from '../scripts';
import { keepScriptType } from './types';

interface App {
  script: Script;
  node: CallExpression;
}

/**
 * Takes the `compat` option out. Where a missing file has been a 404, the app gets middleware that
 * keeps it one. Says whether each of those places has that.
 */
export function editApps(draft: Draft, traced: TracedPlace[]): boolean {
  const scripts = new Scripts(draft);
  const sites = draft.analysis.facts.apps
    .map(({ call }) => call.site)
    .filter((site) => !isVague(site) && draft.scope.includes(site.path));
  const byNode = new Map<Node, App>();
  for (const site of sites) {
    const script = scripts.at(site.path);
    const node = script.nodeAt(site) as CallExpression | undefined;
    if (node?.arguments) byNode.set(node, { script, node });
  }
  const apps = [...byNode.values()];
  for (const app of apps) dropCompat(app);

  const missingFiles = traced.filter(({ id }) => id === 'enoentStatus');
  const affected = missingFiles.flatMap(({ path }) => {
    const here = apps.filter(({ script }) => script.path === path);
    return here.length > 0 ? here : apps;
  });
  const isKept = [...new Set(affected)].map(keepNotFound).every(Boolean);
  for (const script of scripts.matching(/\.onerror\b(?!\s*[(=.])/)) bindErrorHandlers(script);
  const types = traced.filter(({ id, dependency }) => id === 'mimeTypes' && !dependency);
  for (const [file, places] of groupBy(types, ({ path }) => path)) {
    for (const script of scripts.matching(/\.type\b/, [file])) keepScriptType(script, places);
  }
  scripts.save();
  return isKept && (missingFiles.length === 0 || affected.length > 0);
}

function dropCompat({ script, node }: App): void {
  const [given] = node.arguments;
  const options = given?.type === 'ObjectExpression' ? given : given && ownLiteral(script, given);
  const option = options?.properties.find((property) => keyOf(property) === 'compat');
  if (!options || !option) return;
  if (options.properties.length > 1) removeItem(option, options.properties, script.editor);
  else if (options !== given || node.arguments.length > 1) script.replace(options, '{}');
  else script.editor.drop({ start: options.start!, end: node.end! - 1 });
}

function keepNotFound({ script, node }: App): boolean {
  const { editor, tree } = script;
  const holders = tree.ancestorsOf(node);
  const index = holders.findIndex(({ type }) => /(Statement|Declaration)$/.test(type));
  const [name] = holders
    .slice(0, index)
    .flatMap((holder, at) => {
      const isWhole = holders.slice(0, at).every(({ type }) => type === 'AssignmentExpression');
      const target = 'left' in holder ? holder.left : 'id' in holder ? holder.id : undefined;
      return isWhole && target && isPath(target) ? editor.original(target) : [];
    })
    .reverse();
  const statement = holders[index + 1]?.type.startsWith('Export')
    ? holders[index + 1]!
    : holders[index]!;
  if (!name || !/^(Program|BlockStatement)$/.test(tree.parentOf(statement)!.type)) return false;

  const { semicolon: end } = styleOf(editor);
  const indent = /[ \t]*$/.exec(editor.text.slice(0, statement.start!))![0];
  const step = /^[ \t]+(?=[^\s*])/m.exec(editor.text)?.[0] ?? '  ';
  const lines = [
    '// A missing file is a 404. Koa 3 would answer 500.',
    `${name}.use(async (ctx, next) => {`,
    `${step}try {`,
    `${step}${step}await next()${end}`,
    `${step}} catch (error) {`,
    `${step}${step}if (error?.code === ${quoted('ENOENT', editor)}) error.status = 404${end}`,
    `${step}${step}throw error${end}`,
    `${step}}`,
    `})${end}`,
  ];
  const code = lines.map((line) => editor.lineEnd + indent + line).join('');
  const comment = /^[ \t]*\/\/.*/.exec(editor.text.slice(statement.end!))?.[0] ?? '';
  editor.suffix(statement.end! + comment.length, editor.lineEnd + code);
  return true;
}

/** Koa 3 leaves `ctx.onerror` unbound, so it would throw as a callback. */
function bindErrorHandlers({ tree, editor }: Script): void {
  for (const node of tree.nodes) {
    if (!isMember(node) || keyOf(node) !== 'onerror' || !isPath(node.object)) continue;
    const parent = tree.parentOf(node)!;
    const holder = editor.original(node.object);
    const isCallback = 'arguments' in parent && (parent.arguments as Node[]).includes(node);
    const isCompared =
      isCallback && /\b(assert|expect|equal)/i.test(editor.original(parent.callee));
    if (isCallback && !isCompared && /(^this|\b_?(ctx|context))$/.test(holder))
      editor.suffix(node.end!, `.bind(${holder})`);
  }
}
