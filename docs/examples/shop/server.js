'use strict';

const app = require('./app');

const PAGES = [
  ['/', 'the shop: a generator route and a Pug view'],
  ['/things/10001', 'one thing, with a form to order it'],
  ['/stock', 'an async route on the same router'],
  ['/request/any/path?size=2', 'a wildcard route that describes the request'],
  ['/things/42', 'not five digits, so a 404, which redirects'],
];

function stop(reason) {
  console.error(`${reason} Set PORT to a free port, or to 0 for any.`);
  process.exit(1);
}

const port = process.env.PORT || '3000';
if (!/^\d+$/.test(port) || Number(port) > 65535) stop(`"${port}" is not a port.`);

const server = app.listen(Number(port), 'localhost', () => {
  const origin = `http://localhost:${server.address().port}`;
  console.log('The shop is open. Ctrl-C closes it.\n');
  for (const [path, about] of PAGES) console.log(`  ${origin}${path.padEnd(26)}${about}`);
});

server.on('error', (error) => {
  stop(error.code === 'EADDRINUSE' ? `Port ${port} is taken.` : `${error.message}.`);
});
