import assert from 'node:assert/strict';
import { contextFor, reading } from '../../support/contexts';
import { byMode, inEveryMode, table } from '../../support/modes';

describe('request.ip', () => {
  const socket = { remoteAddress: '192.0.2.9' };
  const headers = { 'x-forwarded-for': '192.0.2.1, 192.0.2.2' };

  table(reading('ip'), {
    "is the socket's address by default": [{ socket, headers }, '192.0.2.9'],
    'is the first hop behind a proxy': [{ proxy: true, socket, headers }, '192.0.2.1'],
    "is the socket's address when the proxy forwards none": [{ proxy: true, socket }, '192.0.2.9'],
    'is empty when the socket has no address': [{}, ''],
  });

  function afterMove(address, compat) {
    const { request, req } = contextFor({ socket }, compat);
    assert.equal(request.ip, '192.0.2.9');
    req.socket.remoteAddress = address;
    return request.ip;
  }

  table(afterMove, {
    'is read afresh only in mode 1': ['::1', byMode('::1', '192.0.2.9', '192.0.2.9')],
  });

  inEveryMode('can be set', (compat) => {
    const ctx = contextFor({ socket }, compat);
    ctx.request.ip = '192.0.2.7';
    assert.equal(ctx.ip, '192.0.2.7');
  });
});
