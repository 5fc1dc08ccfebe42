import type { Options } from '../../rewrite/script/options';
import type { Recipe, Work } from '../recipe';
import { editUse, usesOf } from './each-call';
import { adaptCallers } from './old-callers';
import { expectRoomFor } from './room';
import { swap } from './swap';

const ZLIB = /^(flush|finishFlush|chunkSize|windowBits|level|memLevel|strategy|dictionary)$/;

export const fromCompress = toCompress((options) => {
  moveZlib(options, ['gzip', 'deflate']);
  keepThreshold(options);
  // The order of the client's list decides between equals.
  options.set('encodingPreference', 'null');
});

export const fromCompressor = toCompress((options) => {
  moveZlib(options, ['gzip']);
  keepThreshold(options);
  options.set('deflate', 'false');
  options.set('defaultEncoding', options.quoted('gzip'));
}, 'A client that says it cannot take gzip no longer gets it, and answers carry Vary: Accept-Encoding.');

export const fromGzip = toCompress((options) => {
  const length = options.value('minLength');
  options.rename('minLength', 'threshold');
  if (typeof length !== 'number') options.map('threshold', (code) => `Number(${code})`);
  options.default('threshold', '150', '||');
  options.set('filter', '() => true');
  options.set('gzip', '(type, size, ctx) => ctx.status === 200 && {}');
  options.set('deflate', 'false');
}, 'Answers now carry Vary: Accept-Encoding. One that is compressed has no Content-Length, HEAD is not compressed, and a body is compressed even if that makes it longer.');

function toCompress(edit: (options: Options) => void, difference?: string): Recipe {
  return {
    apply(work: Work) {
      if (work.from.name !== 'koa-compress') expectRoomFor(work, 'koa-compress', 5);
      for (const use of usesOf(work)) {
        editUse(work, use, ['options'], (options) => {
          options.set('br', 'false');
          options.set('zstd', 'false');
          edit(options);
        });
      }
      if (difference) work.differs(difference);
      work.differs(
        'A partial answer, or one with Cache-Control: no-transform, is no longer compressed. A client that rules out every encoding, identity too, now gets 500.',
      );
      adaptCallers(work);
      swap(work, 'koa-compress', '^5.2.2');
    },
  };
}

/** The options for zlib stood among the others, and now stand under each encoding. */
function moveZlib(options: Options, encodings: string[]): void {
  const names = options.names.filter((name) => ZLIB.test(name));
  if (options.isKnown && names.length === 0) return;
  const entries = names.map((name) => `${name}: ${options.code(name)}`);
  const code = options.isKnown ? `{ ${entries.join(', ')} }` : `{ ...${options.source} }`;
  options.drop(...names);
  for (const encoding of encodings) options.set(encoding, code);
}

/** A threshold of 0 stood for the default. */
function keepThreshold(options: Options): void {
  if (options.value('threshold') === 0) options.set('threshold', '1024');
  else if (options.mayHave('threshold')) options.default('threshold', '1024', '||');
}
