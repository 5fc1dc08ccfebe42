'use strict';

// Bodies that count themselves, so that one which is never destroyed shows.

const { createReadStream } = require('node:fs');
const { Readable } = require('node:stream');
const { createGzip } = require('node:zlib');

const CHUNK = Buffer.alloc(16_384, 'x');

let open = 0;

function counted(stream) {
  open++;
  return stream.once('close', () => open--);
}

/**
 * A Node stream and a web stream of `chunks` chunks. After them it ends or, a moment later so that
 * the chunks have gone out, it fails or closes early.
 */
function node(chunks, ending = 'end') {
  return counted(
    new Readable({
      read() {
        if (chunks-- > 0) this.push(CHUNK);
        else if (ending === 'end') this.push(null);
        else setTimeout(() => this.destroy(ending === 'fail' ? new Error('failed') : undefined), 1);
      },
    }),
  );
}

function web(chunks, ending = 'end') {
  let isOpen = true;
  open++;
  function close(tell) {
    if (!isOpen) return;
    isOpen = false;
    open--;
    tell?.();
  }
  const source = {
    async pull(controller) {
      if (chunks-- > 0) return controller.enqueue(CHUNK);
      if (ending === 'end') return close(() => controller.close());
      await new Promise((resolve) => setTimeout(resolve, 1));
      close(() => controller.error(new Error('failed')));
    },
    cancel: () => close(),
  };
  // Reading nothing ahead keeps a failure behind the chunks, which it would otherwise discard.
  return new ReadableStream(source, { highWaterMark: 0 });
}

module.exports = {
  CHUNK,
  node,
  web,
  file: (path = __filename) => counted(createReadStream(path)),
  gzip: () => counted(createGzip({ level: 1 })),
  objects: () => counted(Readable.from([{ id: 1 }, { id: 2 }])),
  countOpen: () => open,
};
