'use strict';

const { once } = require('node:events');
const net = require('node:net');

function serialise({ method, path, headers, body }) {
  const text = body ? JSON.stringify(body) : '';
  const fields = {
    Host: 'localhost',
    ...headers,
    ...(body && { 'Content-Type': 'application/json', 'Content-Length': text.length }),
  };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  return `${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${text}`;
}

/** Requests that go out in one write, with the responses that must come back. */
function batchOf(exchanges) {
  return {
    bytes: Buffer.from(exchanges.map(serialise).join('')),
    expected: exchanges.map(({ status, answer }) => ({
      start: `HTTP/1.1 ${status} `,
      body: JSON.stringify(answer),
    })),
  };
}

/** A keep-alive connection that pipelines, which Node's own client cannot. */
class Connection {
  #socket;
  #unread = '';
  #expected = [];
  #index = 0;
  #sent;

  static async open(port) {
    const socket = net.connect({ port, host: '127.0.0.1', noDelay: true });
    await once(socket, 'connect');
    return new Connection(socket);
  }

  constructor(socket) {
    this.#socket = socket;
    socket.on('data', (chunk) => this.#read(chunk.toString('latin1')));
    socket.on('error', (error) => this.#sent?.reject(error));
    socket.on('close', () => this.#sent?.reject(new Error('The server closed the connection')));
  }

  /** Resolves when every response has come and is right. */
  send({ bytes, expected }) {
    this.#expected = expected;
    this.#index = 0;
    return new Promise((resolve, reject) => {
      this.#sent = { resolve, reject };
      this.#socket.write(bytes, (error) => error && reject(error));
    });
  }

  /** With a reset, since ten thousand ports in TIME_WAIT would starve the next measurement. */
  close() {
    this.#socket.resetAndDestroy();
  }

  #read(chunk) {
    this.#unread += chunk;
    while (this.#index < this.#expected.length) {
      const headEnd = this.#unread.indexOf('\r\n\r\n');
      if (headEnd < 0) return;
      const head = this.#unread.slice(0, headEnd);
      const end = headEnd + 4 + Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? 0);
      if (this.#unread.length < end) return;

      const { start, body } = this.#expected[this.#index++];
      const isJson = /^content-type: application\/json/im.test(head);
      if (!head.startsWith(start) || !isJson || this.#unread.slice(headEnd + 4, end) !== body) {
        const got = this.#unread.slice(0, end);
        this.#sent.reject(new Error(`Expected ${start}with the JSON ${body}, but got:\n${got}`));
        return;
      }
      this.#unread = this.#unread.slice(end);
    }
    this.#sent.resolve();
  }
}

module.exports = { Connection, batchOf };
