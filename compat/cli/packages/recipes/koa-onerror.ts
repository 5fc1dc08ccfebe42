import { editOptions } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { addFunction, needPackage, refuseUse, usesIn } from './adapters';
import { swap } from './swap';
import type { Script } from '../../rewrite/script';

export function upgradeOnerror(work: Work): void {
  const uses = usesIn(work);
  for (const { script, node, call } of uses) {
    if (!call) refuseUse(work, script, node);
    editOptions(script, call, 1, (options) => {
      if (!options.mayHave('template') || options.node('html')) return;
      if (!options.isKnown) {
        const text =
          'The new koa-onerror ignores a template, and the code does not show whether there is one. Write its options out in the call, and upgrade again.';
        work.refuse(text, script.spotOf(call));
      }
      options.set('html', `${addRenderer(work, script)}(${options.code('template')})`);
      options.drop('template');
    });
  }
  swap(work, 'koa-onerror', '^4.2.0');
  work.differs(
    "koa-onerror's own HTML page has other markup, and an error with no message gets the text of its status.",
  );
}

/** It no longer has a template engine. */
function addRenderer(work: Work, script: Script): string {
  const compiled =
    work.from.major === 1
      ? `${needPackage(work, script, ['swig', '^1.4.2'], 'swig')}.compileFile(file)`
      : `${needPackage(work, script, ['nunjucks', '^3.2.4'], 'nunjucks')}.compile(${script.need('node:fs', 'fs')}.readFileSync(file, 'utf8'))`;
  return addFunction(
    script,
    'errorPage',
    (name) => `
function ${name}(file: any) {
  const template = ${compiled};
  const env = process.env.NODE_ENV || 'development';
  return ({ message, stack, code }: any, ctx: any) => {
    const { request, response, status } = ctx;
    ctx.body = template${work.from.major === 1 ? '' : '.render'}({ env, ctx, request, response, status, error: message, stack, code });
  };
}`,
  );
}
