'use strict';

const { legacy, modern } = require('../../../compat');
const { client, koexist } = require('../support/hosts');
const { describeRouters } = require('../support/routers');
const { STYLES, itInEveryPair, itInEveryStyle, note, report } = require('../support/styles');

const { generator, async } = STYLES;
const serve = (router) => client(koexist.create(), report, router.routes());

describe('router.param handlers', () => {
  describeRouters((createRouter) => {
    itInEveryPair('run in the order of the path, and can stop a request', async (first, second) => {
      const router = createRouter().param('b', second.param('b'));
      router.get('/:a/:b', first.end('end')).param('a', first.param('a'));
      const api = serve(router);
      await api.get('/1/J%C3%B6rg').expect(200, 'a=1 b=Jörg end');
      await api.get('/none/2').expect(410, 'a=none');
      await api.get('/1/none').expect(410, 'a=1 b=none');
    });

    itInEveryPair('all run when two share a name', (first, second) => {
      const router = createRouter().get('/:id', async.end('end'));
      router.param('id', first.param('first')).param('id', second.param('second'));
      return serve(router).get('/7').expect(200, 'first=7 second=7 end');
    });

    itInEveryPair('run in a nested router and in its parent', async (first, second) => {
      const posts = createRouter().param('post', second.param('post'));
      posts.get('/:post', generator.end('end'));
      const users = createRouter().param('user', first.param('user'));
      const api = serve(users.use('/:user/posts', posts.routes()));
      await api.get('/ada/posts/7').expect(200, 'user=ada post=7 end');
      await api.get('/ada/posts/none').expect(410, 'user=ada post=none');
    });

    itInEveryPair('all run when a nested router and its parent share a name', (first, second) => {
      const inner = createRouter().param('id', first.param('inner')).get('/:id', async.end('end'));
      const outer = createRouter().param('id', second.param('outer')).use('/in', inner.routes());
      return serve(outer).get('/in/7').expect(200, 'inner=7 outer=7 end');
    });

    itInEveryStyle('run when they are added after the first request', async (style) => {
      const router = createRouter().param('id', style.param('early')).get('/:id', async.end('end'));
      const api = serve(router);
      await api.get('/7').expect(200, 'early=7 end');
      router.param('id', style.param('late'));
      await api.get('/7').expect(200, 'early=7 late=7 end');
    });

    it('take legacy() and modern()', () => {
      const first = legacy(function (value, proceed) {
        note(this, value);
        return proceed;
      });
      const second = modern((value, next, proceed) => {
        note(next, value);
        return proceed();
      });
      const router = createRouter().param('a', first).param('b', second);
      return serve(router.get('/:a/:b', async.end('end')))
        .get('/1/2')
        .expect(200, '1 2 end');
    });
  });

  describeRouters(
    (createRouter) => {
      itInEveryStyle('still run once when two routes match', (style) => {
        const router = createRouter().param('id', style.param('id'));
        router.get('/:id', generator.around('a')).get('/:id', async.end('end'));
        return serve(router).get('/7').expect(200, 'id=7 <a end a>');
      });
    },
    ['@koa/router'],
  );
});
