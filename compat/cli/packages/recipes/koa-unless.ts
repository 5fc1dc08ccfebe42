import type { Work } from '../recipe';
import { needPackage } from './adapters';
import { containerRecipe } from './containers';
import { lines, standIn } from './stand-in';

export const recipe = containerRecipe((work) => {
  standIn(work, {
    successor: 'koa-unless',
    holder: 'koaUnless',
    name: 'unless',
    code(name, exported, script) {
      const convert = needPackage(work, script, ['koa-convert', '^2.0.0'], 'convert');
      return lines(
        '// Takes middleware of either style, and gives a custom test the context as its this.',
        `function ${name}(given) {`,
        "  const options = typeof given === 'function' ? { custom: given } : given;",
        '  const custom = options.custom && ((ctx) => options.custom.call(ctx));',
        `  return ${exported}.call(${convert}(this), { ...options, custom });`,
        '}',
      );
    },
  });
  work.manifest.replace(work.from.alias, 'koa-unless', '^1.0.7');
});

/** Refuses to make middleware async that koa-unless 0 would still call as a generator. */
export function expectNoOldUnless(work: Work): void {
  // koa-jwt brings its own.
  if (work.from.name === 'koa-jwt' || !work.manifest.ranges.has('koa-unless')) return;
  if (work.find('koa-unless').major !== 0) return;
  const script = work.importers().find(({ editor }) => /\bunless\b/.test(editor.text));
  if (!script) return;
  work.refuse(
    `koa-unless 0 may be given the middleware of ${work.from.alias}, and can only call generators. Upgrade koa-unless first.`,
    script.spotOf(script.importsOf(work.from.alias)[0]!.node),
  );
}
