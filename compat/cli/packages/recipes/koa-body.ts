import type { Script } from '../../rewrite/script';
import type { Recipe, Work } from '../recipe';
import { editUse, usesOf } from './each-call';
import { adaptCallers } from './old-callers';
import { noteBodies } from './parsing';
import { predates } from './predates';
import { lines, standIn } from './stand-in';

/** The options that need code of their own, each with the value that needs none. */
const DEFAULTS = { multipart: false, strict: true, patchNode: false, patchKoa: true };
type Needs = Set<keyof typeof DEFAULTS>;

export const recipe: Recipe = {
  apply(work) {
    const needs = needsOf(work);
    noteBodies(work);
    work.differs('koa-body no longer parses the body of OPTIONS, or of a WebDAV method.');
    if ([...needs.values()].some((file) => file.has('multipart'))) {
      work.differs(
        'Uploads get other temporary names, with keepExtensions all of .tar.gz. A multipart field that is repeated keeps a first value that is empty, and maxFields and maxFileSize now count if the app sets them.',
      );
    }
    adaptCallers(work);
    standIn(work, {
      successor: 'koa-body',
      member: 'koaBody',
      holder: 'createBodyParser',
      name: 'parseBody',
      code: (name, exported, script) => parser(work, name, exported, needs.get(script)!),
    });
    work.manifest.replace(work.from.alias, 'koa-body', '^8.0.1');
  },
};

function needsOf(work: Work): Map<Script, Needs> {
  const needs = new Map(work.importers().map((script): [Script, Needs] => [script, new Set()]));
  for (const use of usesOf(work)) {
    editUse(work, use, ['options'], (options) => {
      for (const name of Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]) {
        if (options.mayHave(name) && options.value(name) !== DEFAULTS[name])
          needs.get(use.script)!.add(name);
      }
    });
  }
  return needs;
}

const ALL_METHODS = "['POST', 'PUT', 'PATCH', 'GET', 'HEAD', 'DELETE']";

const UPLOADS = `    formidable: {
      allowEmptyFiles: true,
      minFileSize: 0,
      maxFileSize: Infinity,
      maxFields: Infinity,
      maxFieldsSize: 2 * 1024 * 1024,
      hashAlgorithm: options?.formidable?.hash,
      ...options?.formidable,
      onPart(part, handle) {
        // A part is a file if it has a file name. formidable goes by its type.
        const isFile = typeof part.originalFilename === 'string';
        part.mimetype = isFile ? part.mimetype || 'application/octet-stream' : null;
        handle(part);
      },
      onFileBegin(field, file) {
        file.path = file.filepath;
        file.name = file.originalFilename;
        file.type = file.mimetype;
        file.toJSON = () => {
          const { size, path, name, type, lastModifiedDate: mtime } = file;
          return { size, path, name, type, mtime };
        };
        options?.formidable?.onFileBegin?.(field, file);
        file.filepath = file.path;
      },
    },`;

function parser(work: Work, name: string, exported: string, needs: Needs): string {
  const hasUploads = needs.has('multipart');
  const isNeverStrict = predates(work, '1.2.0');
  const hasHolders = needs.has('patchNode') || needs.has('patchKoa');
  const each = (statement: string): string =>
    hasHolders
      ? `for (const holder of holders) ${statement}`
      : statement.replaceAll('holder', 'ctx.request');
  return lines(
    hasUploads
      ? '/** Parses a body. One that is multipart gives { fields, files }, and none gives {}. */'
      : '/** Parses a body, and gives {} if there is none. */',
    `function ${name}(options) {`,
    `  const parse = ${exported}({`,
    "    jsonTypes: ['json'],",
    predates(work, '1.3.0') ? '    text: false,' : "    textTypes: ['text'],",
    isNeverStrict && `    parsedMethods: ${ALL_METHODS},`,
    !isNeverStrict &&
      needs.has('strict') &&
      `    parsedMethods: { strict: true, ...options }.strict\n      ? undefined\n      : ${ALL_METHODS},`,
    '    ...options,',
    hasUploads && UPLOADS,
    '  });',
    '  return (ctx, next) => {',
    hasHolders && '    const holders = options?.patchKoa === false ? [] : [ctx.request];',
    hasHolders && '    if (options?.patchNode) holders.push(ctx.req);',
    `    ${each('holder.body = {};')}`,
    hasUploads
      ? lines(
          '    return parse(ctx, () => {',
          `      ${each('if (holder.files) holder.body = { fields: holder.body, files: holder.files };')}`,
          '      return next();',
          '    });',
        )
      : '    return parse(ctx, next);',
    '  };',
    '}',
  );
}
