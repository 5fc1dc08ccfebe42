import type { Identifier } from '@babel/types';
import { spanOf } from '../../../rewrite/editor';
import type { Script } from '../../../rewrite/script';
import type { Usage } from './usage';

/** `router()` becomes `new Router()`. */
export function constructWithNew({ routers, work }: Usage): void {
  for (const script of work.importers()) {
    for (const { local } of script.importsOf(work.from.alias)) if (local) capitalize(script, local);
  }
  for (const { script, node, construction } of new Map(
    routers.map((each) => [each.node, each]),
  ).values()) {
    if (node.type === 'NewExpression' || construction.call.via) continue;
    const hasCall = /\(/.test(script.editor.original(node.callee));
    script.editor.wrap(spanOf(node.callee), hasCall ? 'new (' : 'new ', hasCall ? ')' : '');
  }
}

function capitalize(script: Script, local: Identifier): void {
  const reads = script.tree.readsOf(local);
  if (/^[A-Z]/.test(local.name) || !reads.every((read) => script.callOf(read))) return;
  const name = script.freeName('Router') === 'Router' ? 'Router' : script.freeName('KoaRouter');
  for (const node of [local, ...reads]) script.replace(node, name);
}
