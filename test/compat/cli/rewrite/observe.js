'use strict';

// Runs the app in each folder that it is given, and prints what each did, as JSON.
// An app's main file exports a Koa app, with the `paths` to request, or else a promise.

const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

require.extensions['.ts'] = (module, file) => {
  const compilerOptions = { module: 'commonjs', target: 'es2022', esModuleInterop: true };
  const source = fs.readFileSync(file, 'utf8');
  module._compile(require('typescript').transpile(source, compilerOptions), file);
};

async function request(port, url) {
  const headers = { host: 'shop.test', referer: '/earlier', origin: 'http://other.test' };
  const [response] = await once(
    http.get({ host: '127.0.0.1', port, path: url, headers, agent: false }),
    'response',
  );
  let text = '';
  for await (const chunk of response) text += chunk;
  const { location, 'content-type': type, 'x-count': count } = response.headers;
  return { url, status: response.statusCode, location, type, count, text };
}

async function observe(folder) {
  const events = [];
  globalThis.log = (...values) => void events.push(values);
  const name = fs.readdirSync(folder).find((file) => file.startsWith('main.'));
  const main = path.join(folder, name);
  const exported = name.endsWith('.mjs') ? await import(pathToFileURL(main)) : require(main);
  const app = await (exported.default ?? exported);
  if (!app?.callback) return [...events, ['result', app]];

  app.on('error', (error) => events.push(['error', error.message]));
  const server = http.createServer(app.callback()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  for (const url of app.paths ?? ['/']) events.push(await request(server.address().port, url));
  server.close();
  return events;
}

async function main() {
  const results = {};
  for (const folder of process.argv.slice(2)) {
    const hung = new Promise((resolve) => setTimeout(resolve, 15000, { failure: 'it hung' }));
    const ran = observe(folder).catch((error) => ({ failure: error.stack }));
    results[path.basename(folder)] = await Promise.race([ran, hung]);
  }
  process.stdout.write(JSON.stringify(results), () => process.exit());
}

main();
