import { isFunction, type Node } from '@babel/types';
import { isMember, keyOf, stringOf } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import { operand } from '../../rewrite/script/objects';
import type { Options } from '../../rewrite/script/options';
import type { Recipe, Work } from '../recipe';
import { dropIgnored, editUse, usesOf } from './each-call';
import { adaptCallers } from './old-callers';
import { predates } from './predates';
import { noteFiles, overwritten } from './sending';
import { swap } from './swap';

export const recipe: Recipe = {
  apply(work) {
    // 2.1 came with koa-send 3.3, 2.0 with 3.1, 1.5 with 2, and 1.4 with 1.
    const isBefore21 = predates(work, '2.1.0');
    const early = headersSetEarly(work);
    for (const use of usesOf(work)) {
      editUse(work, use, ['root', 'options'], (options) => {
        dropIgnored(options, 'immutable', ...(isBefore21 ? ['extensions', 'setHeaders'] : []));
        options.set('brotli', 'false');
        if (predates(work, '2.0.0')) options.default('format', 'false');
        const isLate = options.mayHave('defer') && options.value('defer') !== false;
        const headers = overwritten(isBefore21).filter(
          (header) => isLate || early.has(header) || (!isBefore21 && options.node('setHeaders')),
        );
        if (headers.length > 0) removeFirst(headers, options);
      });
    }
    noteFiles(work, predates(work, '1.5.0'));
    adaptCallers(work);
    swap(work, 'koa-static', '^5.0.0');
  },
};

/** koa-send sets a header only if there is none. */
function removeFirst(headers: string[], options: Options): void {
  const removals = headers.map((header) => `res.removeHeader(${options.quoted(header)})`);
  const own = options.code('setHeaders');
  const code = own
    ? `(res, ...rest) => { ${operand(own)}?.(res, ...rest); ${removals.join('; ')} }`
    : `(res) => ${removals.length > 1 ? `{ ${removals.join('; ')} }` : removals[0]}`;
  options.set('setHeaders', code);
}

const PROPERTIES = new Map([
  ['type', 'Content-Type'],
  ['body', 'Content-Type'],
  ['lastModified', 'Last-Modified'],
  ['cacheControl', 'Cache-Control'],
]);

/** The headers that some middleware of the app may have set by the time that it calls `next`. */
function headersSetEarly(work: Work): Set<string> {
  const headers = new Set<string>();
  const packages = [...work.manifest.ranges.keys()];
  if (packages.some((name) => /helmet|no-?cache|cache-?control/.test(name)))
    headers.add('Cache-Control');

  let scripts: Script[];
  try {
    scripts = work.scripts(/\byield[\s*]+next\b|\b(await|return) next\(\)/);
  } catch {
    // A file that cannot be read may set any.
    return new Set(overwritten(true));
  }
  for (const { tree } of scripts) {
    const scopeOf = (node: Node): Node | undefined =>
      tree.ancestorsOf(node).find((up) => isFunction(up));
    const lastNext = new Map<Node | undefined, number>();
    for (const node of tree.nodes) {
      if (node.type === 'Identifier' && node.name === 'next')
        lastNext.set(scopeOf(node), node.start!);
    }
    for (const node of tree.nodes) {
      const header = headerOf(node);
      if (header && node.start! < (lastNext.get(scopeOf(node)) ?? 0)) headers.add(header);
    }
  }
  return headers;
}

function headerOf(node: Node): string | undefined {
  if (node.type === 'AssignmentExpression' && isMember(node.left)) {
    const { object } = node.left;
    const isRequest = isMember(object) && /^req(uest)?$/.test(keyOf(object) ?? '');
    return isRequest ? undefined : PROPERTIES.get(keyOf(node.left) ?? '');
  }
  const text = stringOf(node)?.toLowerCase();
  return overwritten(true).find((header) => header.toLowerCase() === text);
}
