'use strict';

// Times loading a Koa and making an app, in a process that has loaded nothing else. Then it serves
// one JSON request, and prints the time.

const start = process.hrtime.bigint();
const Koa = require(process.argv[2]);
const app = new Koa();
app.use(async (ctx) => {
  ctx.body = { hello: 'world' };
});
const callback = app.callback();
const ms = Number(process.hrtime.bigint() - start) / 1e6;

const http = require('node:http');

const server = http.createServer(callback).listen(0, '127.0.0.1', () => {
  http.get({ host: '127.0.0.1', port: server.address().port, agent: false }, (res) => {
    if (res.statusCode !== 200) throw new Error(`The app answered ${res.statusCode}`);
    res.resume();
    server.close();
    console.log(JSON.stringify({ ms }));
  });
});
