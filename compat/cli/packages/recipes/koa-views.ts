import { callsMethod } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import type { Recipe, Work } from '../recipe';
import { isContext } from './contexts';
import { adaptCallers } from './old-callers';
import { predates } from './predates';
import { lines, standIn } from './stand-in';
import { callsHelper, runnerOf, unwrapHelper, yieldPromise } from './waiting';

/** The engines that koa-views 8 no longer knows. */
const DROPPED = ['jade', 'marko'];
/** Other packages and code that may give the context a `render`. */
const RENDERERS = /^koa-.*(ejs|hbs|handlebars|jade|pug|swig|nunjucks|react|render|view|template)/;
const DEFINES_RENDER = /\b(this|ctx|context|response)\.render\s*=[^=]/;

export const recipe: Recipe = {
  apply(work) {
    if (predates(work, '2.0.0'))
      work.refuse(
        'koa-views 1 has other arguments and no recipe. Take it to koa-views 4 by hand first.',
      );
    const needsEngines = DROPPED.some((name) => work.manifest.ranges.has(name));
    if (needsEngines && !work.manifest.ranges.has('consolidate'))
      work.manifest.add('consolidate', '^0.14.5');

    waitForRenders(work);
    work.differs(
      'To render a plain HTML file that is missing now throws ENOENT, as for a template. A view outside the folder of views is answered with 403.',
    );
    if (predates(work, '4.0.0') && work.importers().length > 1)
      work.differs(
        'A relative folder of views now starts at the file that names it, not at the first one that loaded koa-views.',
      );
    adaptCallers(work);
    standIn(work, {
      successor: 'koa-views',
      holder: 'createViews',
      name: 'renderViews',
      code: (name, exported, script) => views(work, name, exported, script, needsEngines),
    });
    work.manifest.replace(work.from.alias, 'koa-views', '^8.1.0');
  },
};

/** `ctx.render` gave a generator, and now gives a promise. */
function waitForRenders(work: Work): void {
  const others = [...work.manifest.ranges.keys()].filter((name) => name !== work.from.alias);
  const isOnlyRender =
    !others.some((name) => RENDERERS.test(name)) && work.scripts(DEFINES_RENDER).length === 0;
  for (const script of work.scripts(/(\byield\s*\*|\btoPromise\d*\().*\.render\(/)) {
    for (const node of script.tree.nodes) {
      if (!callsMethod(node, 'render')) continue;
      yieldPromise(script, node);
      const runner = runnerOf(script, node);
      const isOurs = isOnlyRender && isContext(script, node.callee.object);
      if (isOurs && runner && callsHelper(runner, 'toPromise')) unwrapHelper(script, runner);
    }
  }
}

function views(
  work: Work,
  name: string,
  exported: string,
  script: Script,
  needsEngines: boolean,
): string {
  const isOld = predates(work, '4.0.0');
  const shared = predates(work, '3.0.0') ? 'ctx.locals' : 'ctx.state';
  const engines = needsEngines && script.need('consolidate', 'consolidate');
  const path = isOld && script.need(script.importsOf('path').length ? 'path' : 'node:path', 'path');
  return lines(
    `/** Adds ctx.render. What is in ${shared} wins over the locals of a call. */`,
    `function ${name}(folder, options) {`,
    isOld
      ? lines(
          "  const settings = (typeof folder === 'object' ? folder : options) || {};",
          `  const root = ${path}.resolve(__dirname, (folder === settings ? settings.root : folder) || '');`,
          "  const extension = settings.ext || settings.default || 'html';",
        )
      : lines(
          '  const settings = options || {};',
          "  const root = folder || 'views';",
          "  const extension = settings.extension ?? 'html';",
        ),
    "  const cache = settings.cache ?? (process.env.NODE_ENV || 'development') !== 'development';",
    '  return (ctx, next) => {',
    shared === 'ctx.locals' && '    ctx.locals ??= {};',
    '    ctx.render ??= async (view, locals) => {',
    `      const values = { ...locals, ...${shared}${isOld ? '' : ', ...settings.locals'} };`,
    !isOld && '      values.partials = { ...values.partials, ...settings.partials };',
    `      const render = ${exported}(root, {`,
    '        extension,',
    '        map: settings.map,',
    engines && `        engineSource: ${engines},`,
    '        options: values,',
    '      })();',
    "      const file = view.replace(/^\\/+/, '');",
    isOld
      ? "      const name = view.endsWith('/') || /\\.[^/]+$/.test(file) ? file : `${file}.${extension}`;"
      : false,
    `      await render.call(ctx, ${isOld ? 'name' : 'file'}, { ${isOld ? '' : '...settings.locals, '}cache });`,
    "      ctx.type = 'html';",
    '    };',
    '    return next();',
    '  };',
    '}',
  );
}
