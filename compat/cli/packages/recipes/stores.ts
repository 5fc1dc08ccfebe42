import { isFunction, type Node } from '@babel/types';
import { isMember, keyOf } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import type { Options } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { addFunction, needCo } from './adapters';

/**
 * The old session packages yielded what a store gave, and the new ones await it. They would take a
 * generator for the session, and save nothing. The store itself stays, and so does what is in it.
 */
export function keepStore(work: Work, script: Script, options: Options): void {
  const store = options.node('store');
  if (!options.mayHave('store') || (store && givesPromises(work, script, store))) return;
  const [co, util] = [needCo(work, script), script.need('node:util', 'util')];
  const adapter = addFunction(
    script,
    'withPromises',
    (name) => `
// Can go once the methods of the session store give promises, and no generators or thunks.
function ${name}(store) {
  const run = (work) => (typeof work === 'function' ? ${util}.promisify(work)() : ${co}(work));
  return store && {
    __proto__: store,
    get: (...args) => run(store.get(...args)),
    set: (...args) => run(store.set(...args)),
    destroy: (...args) => run(store.destroy(...args)),
    on: store.on?.bind(store),
  };
}`,
  );
  options.set('store', `${adapter}(${options.code('store')})`);
}

function givesPromises(work: Work, script: Script, store: Node): boolean {
  const value = script.tree.valueOf(store);
  if (value.type === 'ObjectExpression') {
    const methods = value.properties.map((part) => ('value' in part ? part.value : part));
    return methods.length > 0 && methods.every((method) => isFunction(method) && method.async);
  }
  if (!('callee' in value)) return false;
  const { callee } = value;
  const isFrom = (name: string, node: Node): boolean =>
    script.importsOf(name).some(({ uses }) => uses.includes(node));
  if (isFrom('koa-redis', callee)) return (work.find('koa-redis').major ?? 0) >= 4;
  return (
    isMember(callee) && keyOf(callee) === 'MemoryStore' && isFrom(work.from.alias, callee.object)
  );
}
