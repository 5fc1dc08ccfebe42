import type { Recipe } from '../recipe';
import { dropIgnored, editUse, usesOf } from './each-call';
import { predates } from './predates';
import { noteFiles, overwritten } from './sending';
import { lines, standIn } from './stand-in';

export const recipe: Recipe = {
  apply(work) {
    const isVersion1 = predates(work, '2.0.0');
    const isBefore32 = predates(work, '3.2.0');
    for (const use of usesOf(work)) {
      editUse(work, use, ['ctx', 'file', 'options'], (options, at) => {
        if (isVersion1 && !options.mayHave('root')) {
          const text = `koa-send 5 does not take an absolute path. Give this call the option root and a path within it, and upgrade again.`;
          work.refuse(text, at);
        }
        dropIgnored(options, 'immutable', ...(predates(work, '3.3.0') ? ['extensions'] : []));
      });
    }
    noteFiles(work, isVersion1);
    standIn(work, {
      successor: 'koa-send',
      holder: 'sendOrThrow',
      name: 'sendFile',
      code: (name, exported) =>
        lines(
          '/** Sends a file under its own headers. If it is missing, it gives nothing and does not throw. */',
          `async function ${name}(ctx, file, options) {`,
          '  try {',
          `    return await ${exported}(ctx, file, {`,
          '      brotli: false,',
          predates(work, '3.0.0') && '      format: false,',
          '      ...options,',
          isBefore32 ? '      setHeaders(res) {' : '      setHeaders(res, ...rest) {',
          !isBefore32 && '        options?.setHeaders?.(res, ...rest);',
          ...overwritten(isBefore32).map((header) => `        res.removeHeader('${header}');`),
          '      },',
          '    });',
          '  } catch (error) {',
          '    if (error.status !== 404) throw error;',
          '    return undefined;',
          '  }',
          '}',
        ),
    });
    work.manifest.replace(work.from.alias, 'koa-send', '^5.0.1');
  },
};
