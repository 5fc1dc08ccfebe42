'use strict';

const { readFileSync } = require('node:fs');
const path = require('node:path');

/** The fenced blocks of a page. A block that starts with `// some-file.js` has that name. */
exports.examplesOf = function examplesOf(page) {
  const text = readFileSync(path.join(__dirname, '../..', page), 'utf8').replaceAll('\r\n', '\n');
  const examples = [];
  let heading;
  for (const match of text.matchAll(/^#+ (.*)$|^```(\w*)\n([^]*?)^```$/gm)) {
    const [, title, lang, code] = match;
    if (title) heading = title;
    else examples.push({ lang, heading, code, name: /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1] });
  }
  return examples;
};
