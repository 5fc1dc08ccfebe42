import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import Koa from '../../../lib/application';
import { clientOf, contextFor } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('app.createContext', () => {
  it('links the three objects to each other, the app, req and res', () => {
    const app = new Koa();
    const { req, res } = contextFor();
    const ctx = app.createContext(req, res);
    for (const part of [ctx, ctx.request, ctx.response]) {
      assert.ok(part.app === app && part.req === req && part.res === res);
    }
    assert.ok(ctx.request.ctx === ctx && ctx.request.response === ctx.response);
    assert.ok(ctx.response.ctx === ctx && ctx.response.request === ctx.request);
  });

  it('leaves ctx.context undefined, as koa-csrf requires', () => {
    assert.equal(contextFor().context, undefined);
  });

  inEveryMode('gives a request whose heir may have another app, as in koa-passport', (compat) => {
    const headers = { host: 'shop.test', 'content-type': 'text/csv', 'content-length': '2' };
    const { request } = contextFor({ url: '/hats?size=m', headers }, compat);
    const heir = Object.create(request, { app: { value: { subdomainOffset: 2 } } });
    for (const name in request)
      if (name !== 'app') assert.deepEqual(heir[name], request[name], name);
    assert.deepEqual([heir.is('csv'), heir.accepts('json')], ['csv', 'json']);
  });

  inEveryMode('needs no res, as for a WebSocket', (compat) => {
    const { req } = contextFor({ url: '/chat', headers: { cookie: 'name=robot' } });
    const ctx = new Koa({ compat }).createContext(req);
    assert.deepEqual([ctx.path, ctx.cookies.get('name')], ['/chat', 'robot']);
  });

  inEveryMode('takes plain objects for req and res', (compat) => {
    const _headers = {};
    const res = {
      _headers,
      getHeader: (name) => _headers[name.toLowerCase()],
      setHeader: (name, value) => (_headers[name.toLowerCase()] = value),
      removeHeader: (name) => delete _headers[name.toLowerCase()],
    };
    const ctx = new Koa({ compat }).createContext({ url: '/', headers: {} }, res);
    ctx.body = 'hats';
    ctx.body = new PassThrough();
    assert.deepEqual([ctx.status, ctx.message], [200, 'OK']);
    assert.deepEqual(_headers, { 'content-type': 'text/plain; charset=utf-8' });
  });

  it('can be overridden to add to each context', () => {
    class Shop extends Koa {
      createContext(req, res) {
        return Object.assign(super.createContext(req, res), { till: 4 });
      }
    }
    return clientOf(new Shop().use((ctx) => (ctx.body = { till: ctx.till })))
      .get('/')
      .expect({ till: 4 });
  });
});
