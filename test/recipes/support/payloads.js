'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const zlib = require('node:zlib');

/** An app of one file, which has `app` and runs `code`. */
function appOf(dependencies, code, files = {}) {
  const text = `const app = module.exports = require('koa')();\n${code}\n`;
  return { dependencies, files: { 'app.js': text, ...files } };
}

function post(type, body, more = {}) {
  const headers = {
    'content-length': Buffer.byteLength(body),
    ...(type && { 'content-type': type }),
  };
  return { method: 'POST', path: '/', body, ...more, headers: { ...headers, ...more.headers } };
}

const json = (body, more) => post('application/json', body, more);
const form = (body, more) => post('application/x-www-form-urlencoded', body, more);

/** Each part is `{ name, value, filename?, type? }`. */
function multipart(parts, more) {
  const texts = parts.map(({ name, value, filename, type }) => {
    const file = filename === undefined ? '' : `; filename="${filename}"`;
    const head = `Content-Disposition: form-data; name="${name}"${file}\r\n`;
    return `--edge\r\n${head}${type ? `Content-Type: ${type}\r\n` : ''}\r\n${value}\r\n`;
  });
  return post('multipart/form-data; boundary=edge', `${texts.join('')}--edge--\r\n`, more);
}

/** Answers with the parsed body, or with the status of the error. */
const ECHO = `
  app.use(function* () { this.body = JSON.stringify([typeof this.request.body, this.request.body]); });`;

/** The words of an error are not the app's. */
function statusOrAll(answer) {
  return answer.status >= 400 && answer.status !== 404 ? { status: answer.status } : answer;
}

/** A folder that the app has before and after, so that the times of its files are the same. */
function sharedFolder(files) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'koexist-files-'));
  process.once('exit', () => fs.rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
  return JSON.stringify(root);
}

function accepting(encoding, path = '/') {
  return { path, headers: { 'accept-encoding': encoding } };
}

/** The answer with its body unpacked. */
function unpacked({ body, ...answer }) {
  const isPacked = answer.headers['content-encoding'] && body;
  return { ...answer, body: isPacked ? String(zlib.unzipSync(Buffer.from(body, 'latin1'))) : body };
}

module.exports = {
  accepting,
  appOf,
  ECHO,
  form,
  json,
  multipart,
  post,
  sharedFolder,
  statusOrAll,
  unpacked,
};
