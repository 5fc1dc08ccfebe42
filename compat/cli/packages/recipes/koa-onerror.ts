import type { Script } from '../../rewrite/script';
import type { Work } from '../recipe';
import { addFunction, needPackage } from './adapters';
import { editUse, usesOf } from './each-call';
import { swap } from './swap';

export function upgradeOnerror(work: Work): void {
  swap(work, 'koa-onerror', '^4.2.0');
  for (const use of usesOf(work)) {
    editUse(work, use, ['app', 'options'], (options, at) => {
      if (!options.mayHave('template') || options.node('html')) return;
      if (!options.isKnown) {
        const text =
          'The new koa-onerror ignores a template, and the code does not show whether there is one. Write its options out in the call, and upgrade again.';
        work.refuse(text, at);
      }
      options.set('html', `${addRenderer(work, use.script)}(${options.code('template')})`);
      options.drop('template');
    });
  }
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
function ${name}(file) {
  const template = ${compiled};
  const env = process.env.NODE_ENV || 'development';
  return ({ message, stack, code }, ctx) => {
    const { request, response, status } = ctx;
    ctx.body = template${work.from.major === 1 ? '' : '.render'}({ env, ctx, request, response, status, error: message, stack, code });
  };
}`,
  );
}
