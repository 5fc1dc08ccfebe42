import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import Koa from '../../../lib/application';
import { MODES } from '../../support/modes';

/** Waits for something that must come to pass. Mocha's own timeout reports it if it does not. */
export async function until(condition) {
  const deadline = Date.now() + 15_000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`Never true: ${condition}`);
    await sleep(2);
  }
}

/** An app on a real loopback port. Answers are `{ status, headers, text, complete }`. */
class Site {
  errors = [];
  private closers = [];
  private port;

  constructor(
    readonly mode,
    readonly protocol,
    readonly app = new Koa({ compat: mode }),
  ) {
    app.on('error', (error) => this.errors.push(error));
  }

  async serve(...middleware) {
    for (const fn of middleware) this.app.use(fn);
    const server =
      this.protocol === 'HTTP/2'
        ? http2.createServer(this.app.callback())
        : http.createServer({ maxHeaderSize: 1 << 20 }, this.app.callback());
    server.on('connection', (socket) => this.closers.push(() => socket.destroy()));
    this.closers.push(() => server.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.port = server.address().port;
    return this;
  }

  /** Starts a request. `response` gives the body as a stream, with `status` and `headers` on it. */
  open({ method = 'GET', path = '/', headers = {} } = {}) {
    if (this.protocol !== 'HTTP/2') {
      const options = { host: '127.0.0.1', port: this.port, method, path, headers, agent: false };
      const request = http.request(options).on('error', () => {});
      const response = once(request.end(), 'response').then(([res]) =>
        Object.assign(res, { status: res.statusCode }),
      );
      response.catch(() => {});
      return { response, leave: () => request.destroy() };
    }
    const session = http2.connect(`http://127.0.0.1:${this.port}`).on('error', () => {});
    this.closers.push(() => session.destroy());
    const stream = session.request({ ':method': method, ':path': path, ...headers });
    const response = once(stream.on('error', () => {}).end(), 'response').then(([headers]) =>
      Object.assign(stream, { status: headers[':status'], headers }),
    );
    response.catch(() => {});
    return { response, leave: () => session.destroy() };
  }

  async ask(options?) {
    const answer = { status: undefined, headers: {}, text: '', complete: false };
    try {
      const response = await this.open(options).response;
      Object.assign(answer, { status: response.status, headers: response.headers });
      for await (const chunk of response) answer.text += chunk.toString('latin1');
      answer.complete = !response.rstCode;
    } catch {
      // `complete` stays false.
    }
    return answer;
  }

  connect() {
    const socket = net.connect(this.port, '127.0.0.1').on('error', () => {});
    this.closers.push(() => socket.destroy());
    return socket;
  }

  /** Sends bytes as they are, and reads until the server closes. */
  async raw(bytes) {
    const socket = this.connect();
    let text = '';
    socket.on('data', (chunk) => (text += chunk.toString('latin1'))).write(bytes, 'latin1');
    const wasReset = await new Promise((resolve) => socket.once('close', resolve));
    return { status: Number(text.slice(9, 12)), text, wasReset };
  }

  close() {
    for (const close of this.closers) close();
  }
}

function siteTest(protocols) {
  return (title, test) =>
    it(title, async () => {
      for (const protocol of protocols) {
        for (const mode of MODES) {
          const site = new Site(mode, protocol);
          try {
            await test(site);
          } catch (cause) {
            throw new Error(`Failed in mode ${mode} over ${protocol}`, { cause });
          } finally {
            site.close();
          }
        }
      }
    });
}

/** One test that gets a new site for each mode, and for each protocol that it names. */
export const overHttp1 = siteTest(['HTTP/1.1']);
export const overBoth = siteTest(['HTTP/1.1', 'HTTP/2']);
