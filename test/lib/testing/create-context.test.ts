import assert from 'node:assert/strict';
import { once } from 'node:events';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { createContext } from '../../../lib/testing';
import { published } from './support/published';

describe('createContext()', () => {
  it('is a GET of / that nothing has answered', () => {
    const ctx = createContext();
    assert.ok(ctx.req instanceof IncomingMessage && ctx.res instanceof ServerResponse);
    assert.deepEqual(
      [ctx.method, ctx.href, ctx.ip, ctx.status, ctx.body, ctx.writable, ctx.headerSent],
      ['GET', 'http://localhost/', '127.0.0.1', 404, undefined, true, false],
    );
    ctx.body = 'found';
    assert.equal(ctx.status, 200);
  });

  it('takes a method in any case, and a URL as a client would send it', () => {
    const ctx = createContext({ method: 'patch', url: '/a b/../%41?q=é&n=1&n=2#top' });
    assert.deepEqual([ctx.method, ctx.path], ['PATCH', '/a%20b/../%41']);
    assert.deepEqual({ ...ctx.query }, { q: 'é', n: ['1', '2'] });
  });

  it('takes the host and protocol from a whole URL', () => {
    const ctx = createContext({ url: 'https://shop.test:8443?a=1' });
    assert.deepEqual([ctx.href, ctx.secure], ['https://shop.test:8443/?a=1', true]);
  });

  it('reads headers in any case, and joins repeats as Node does', () => {
    const ctx = createContext({
      headers: {
        HOST: 'shop.test',
        Cookie: ['a=1', 'b=2'],
        'X-Tag': 1,
        'x-tag': ' two ',
        'X-Absent': undefined,
      },
    });
    assert.deepEqual(
      { ...ctx.headers },
      { host: 'shop.test', cookie: 'a=1; b=2', 'x-tag': '1, two' },
    );
    assert.deepEqual(ctx.req.rawHeaders.slice(0, 2), ['HOST', 'shop.test']);
    assert.equal(ctx.cookies.get('b'), '2');
  });

  it('sets body, params and state without sharing the last two', () => {
    const options = { body: { a: 1 }, params: { id: '7' }, state: { user: 'ada' } };
    const ctx = createContext(options);
    assert.deepEqual({ body: ctx.request.body, params: ctx.params, state: ctx.state }, options);
    assert.equal(ctx.body, undefined);

    ctx.state.user = ctx.params.id = 'changed';
    assert.deepEqual([options.state.user, options.params.id], ['ada', '7']);
  });

  it('lets a route end the response itself', async () => {
    const { res } = createContext();
    if (!res.write(Buffer.alloc(1 << 20))) await once(res, 'drain');
    await Promise.all([once(res, 'finish'), once(res, 'close'), res.end()]);
    assert.equal(res.writableFinished, true);
  });

  describe('payload', () => {
    const KINDS = {
      string: [() => 'é', 'é', '', 2],
      'empty string': [() => '', '', '', 0],
      Buffer: [() => Buffer.from('abc'), 'abc', '', 3],
      'part of an array of bytes': [() => new Uint8Array([97, 98, 99]).subarray(1), 'bc', '', 2],
      object: [() => ({ a: 'é' }), '{"a":"é"}', 'application/json', 10],
      array: [() => [1], '[1]', 'application/json', 3],
      form: [
        () => new URLSearchParams({ a: 'b c' }),
        'a=b+c',
        'application/x-www-form-urlencoded',
        5,
      ],
      stream: [() => Readable.from(['a', Buffer.from('b')]), 'ab', '', undefined],
      'web stream': [() => new Blob(['a', 'b']).stream(), 'ab', '', undefined],
    };
    for (const [kind, [make, ...expected]] of Object.entries(KINDS)) {
      it(`can be read from ctx.req: ${kind}`, async () => {
        const ctx = createContext({ method: 'POST', payload: make() });
        assert.deepEqual([await text(ctx.req), ctx.request.type, ctx.request.length], expected);
        assert.notEqual(ctx.is(), null);
        assert.equal(ctx.writable, true);
      });
    }

    it('ends at once when there is none', async () => {
      assert.equal(await text(createContext().req), '');
    });

    it('keeps a given type', () => {
      const headers = { 'content-TYPE': 'application/vnd.api+json' };
      assert.equal(createContext({ headers, payload: {} }).request.type, headers['content-TYPE']);
    });

    it('comes whole when it is larger than any buffer', async () => {
      const chunks = Array.from({ length: 64 }, (_, index) => Buffer.alloc(1 << 15, index));
      const { req } = createContext({ payload: Readable.from(chunks) });
      assert.ok((await buffer(req)).equals(Buffer.concat(chunks)));
    });

    it('fails the reader when its stream fails, however early', async () => {
      const payload = new Readable({ read() {} });
      const { req } = createContext({ payload });
      await once(payload.destroy(new Error('cut off')), 'error');
      await assert.rejects(text(req), /cut off/);
    });

    it('fails the reader when its stream closes early, or is not bytes', async () => {
      const payload = new Readable({ read: () => payload.destroy() });
      await assert.rejects(text(createContext({ payload }).req), /closed before its end/);
      const { req } = createContext({ payload: Readable.from([{}]) });
      await assert.rejects(text(req), /Each chunk of the payload must be a string or a Buffer/);
    });
  });

  describe('app and context', () => {
    it("has the app's keys, mode and extensions", () => {
      const app = new Koa({ compat: 3, keys: ['secret'] });
      app.context.greeting = 'hello';
      const ctx = createContext({ app, headers: { Origin: 'https://elsewhere.test' } });
      ctx.cookies.set('a', '1', { signed: true });

      assert.deepEqual(
        [ctx.app, ctx.greeting, ctx.origin],
        [app, 'hello', 'https://elsewhere.test'],
      );
      assert.match(ctx.response.get('Set-Cookie')[1], /^a\.sig=/);
    });

    it("hides an app's accessor, on one context", () => {
      const app = new Koa({ keys: ['secret'] });
      app.use(published('koa-session4')(app));
      const session = { user: 'ada' };
      assert.equal(createContext({ app, context: { session } }).session, session);
      assert.equal(createContext({ app }).session.user, undefined);
    });

    it("sets Koa's own members through their setters, and overrides those with none", () => {
      const ctx = createContext({
        context: { status: 201, query: { a: '1' }, hostname: 'x.test' },
      });
      assert.deepEqual([ctx.res.statusCode, ctx.url, ctx.hostname], [201, '/?a=1', 'x.test']);
      ctx.status = 202;
      assert.equal(ctx.res.statusCode, 202);
    });

    it('logs an emitted error as a running app would, where emit() would throw', () => {
      const app = new Koa();
      app.onerror = sinon.spy();
      const error = new Error('handled');
      createContext({ app });
      createContext({ app }).app.emit('error', error);
      sinon.assert.calledOnceWithExactly(app.onerror, error);
    });
  });

  describe('under Sinon', () => {
    afterEach(() => sinon.restore());

    it("lets assert's helpers be stubbed on one context alone", () => {
      sinon.stub(createContext().assert, 'equal');
      assert.throws(() => createContext().assert.equal(1, 2, 409), { status: 409 });
    });

    function membersOf(object) {
      const members = new Map();
      for (let at = object; at !== Object.prototype; at = Object.getPrototypeOf(at)) {
        for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
          if (name !== 'constructor' && !members.has(name)) members.set(name, descriptor);
        }
      }
      return [...members.keys()];
    }

    const PARTS = {
      ctx: (ctx) => ctx,
      request: (ctx) => ctx.request,
      response: (ctx) => ctx.response,
    };
    for (const [part, pick] of Object.entries(PARTS)) {
      it(`lets every member of ${part} be stubbed and restored, on one context alone`, () => {
        const app = new Koa();
        const names = membersOf(pick(createContext({ app })));
        assert.ok(names.length > 25);

        for (const name of names) {
          const [target, other] = [pick(createContext({ app })), pick(createContext({ app }))];
          const isMethod = typeof other[name] === 'function';
          if (isMethod) sinon.stub(target, name).returns('fake');
          else sinon.stub(target, name).get(() => 'fake');

          assert.equal(isMethod ? target[name]() : target[name], 'fake', name);
          assert.ok(other[name] !== 'fake' && !other[name]?.isSinonProxy, name);
          sinon.restore();
          assert.ok(target[name] !== 'fake' && !target[name]?.isSinonProxy, name);
          assert.equal(typeof target[name], typeof other[name], name);
        }
      });
    }

    it('lets a spy watch an accessor or a method that still works', () => {
      const ctx = createContext();
      const body = sinon.spy(ctx, 'body', ['get', 'set']);
      const redirect = sinon.spy(ctx, 'redirect');
      ctx.body = 'first';
      ctx.redirect('/there');
      createContext({ app: ctx.app }).body = 'another context';

      sinon.assert.calledOnceWithExactly(body.set, 'first');
      sinon.assert.calledOnce(redirect);
      sinon.restore();
      ctx.body = 'second';
      assert.deepEqual([ctx.status, ctx.response.body, body.set.callCount], [302, 'second', 1]);
    });

    it("still sees a later stub on the app's prototype, and lists no more keys", () => {
      const ctx = createContext();
      sinon.stub(ctx.app.request, 'ip').get(() => '10.0.0.1');
      assert.equal(ctx.ip, '10.0.0.1');
      assert.deepEqual(Object.keys(ctx), Object.keys(ctx.app.createContext(ctx.req, ctx.res)));
    });

    it('lets value(), replaceGetter() and mock() work', () => {
      const ctx = createContext({ context: { db: 'real' } });
      sinon.stub(ctx, 'ip').value('10.0.0.1');
      sinon.stub(ctx, 'db').value('fake');
      sinon.replaceGetter(ctx, 'fresh', () => true);
      sinon.mock(ctx).expects('throw').withArgs(403);
      ctx.throw(403);
      assert.deepEqual([ctx.ip, ctx.db, ctx.fresh], ['10.0.0.1', 'fake', true]);
      sinon.verifyAndRestore();
      assert.deepEqual([ctx.ip, ctx.db, ctx.fresh], ['127.0.0.1', 'real', false]);
    });
  });
});
