import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import sinon from 'sinon';

// With a pre-shared key, TLS needs no certificate.
const psk = Buffer.alloc(32, 'parity');
const TLS = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' } as const;
const SERVER_TLS = { ...TLS, pskCallback: () => psk };
const CLIENT_TLS = {
  ...TLS,
  pskCallback: () => ({ psk, identity: 'parity' }),
  servername: 'shop.test',
  checkServerIdentity: () => undefined,
};

// On Node 18, stock Koa leaves a kept connection waiting after `ctx.body = null`.
const keepAlive = Number.parseInt(process.versions.node, 10) >= 20;

/** Node warns, once, when HTTP/2 is asked for a reason phrase, as stock Koa does. This uses it up. */
function spendPhraseWarning() {
  const warn = sinon.stub(process, 'emitWarning');
  void http2.Http2ServerResponse.prototype.statusMessage;
  warn.restore();
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

const textOf = async (stream) => Buffer.concat(await stream.toArray()).toString();

async function http1(client, server, agent) {
  const port = await listen(server);
  return {
    async send({ body, ...request }) {
      const sent = client.request({ host: '127.0.0.1', port, agent, ...request }).end(body);
      const [res] = await once(sent, 'response');
      const { statusCode: status, statusMessage: message, headers } = res;
      return { status, message, headers, body: await textOf(res) };
    },
    close() {
      agent.destroy();
      server.close();
    },
  };
}

/** Each starts a server for `handler` on loopback, and resolves to a client of it. */
export const TRANSPORTS = {
  HTTP: (handler) => http1(http, http.createServer(handler), new http.Agent({ keepAlive })),

  HTTPS(handler) {
    const agent = new https.Agent({ ...CLIENT_TLS, keepAlive });
    return http1(https, https.createServer(SERVER_TLS, handler), agent);
  },

  async 'HTTP/2'(handler) {
    spendPhraseWarning();
    const server = http2.createSecureServer(SERVER_TLS, handler);
    const session = http2.connect(`https://127.0.0.1:${await listen(server)}`, CLIENT_TLS);
    return {
      async send({ method, path, headers, body }) {
        // Koa 1 does not read :authority, so Host goes too.
        const head = { ':method': method, ':path': path, ':authority': headers.host, ...headers };
        const stream = session.request(head, { endStream: body === undefined });
        if (body !== undefined) stream.end(body);
        const [received] = await once(stream, 'response');
        const { ':status': status, ...rest } = Object.fromEntries(Object.entries(received));
        return { status, headers: rest, body: await textOf(stream) };
      },
      close() {
        session.destroy();
        server.close();
      },
    };
  },
};

export type Transport = keyof typeof TRANSPORTS;
