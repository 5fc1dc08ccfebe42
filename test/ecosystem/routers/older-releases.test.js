'use strict';

const { convert } = require('../../../compat');
const { client, describeOn, koa1, koexist } = require('../support/hosts');
const { STYLES, itInEveryPair, report } = require('../support/styles');

const { generator, async } = STYLES;

describeOn([koa1, koexist], 'older releases of koa-router 5', (create) => {
  for (const release of ['5.1', '5.3']) {
    it(`run generators: ${release}`, () => {
      const router = require(`koa-router${release}`)().param('id', generator.param('id'));
      router.get('/:id', generator.around('a'), generator.end('end'));
      return client(create(), convert.back(report), router.routes())
        .get('/7')
        .expect(200, 'id=7 <a end a>');
    });
  }

  it('do not start what follows a plain function: 5.3', () => {
    function refuse() {
      this.status = 401;
    }
    const router = require('koa-router5.3')().get('/', refuse, generator.end('secret'));
    return client(create(), convert.back(report), router.routes()).get('/').expect(401, '');
  });
});

describe('older releases of koa-router 5', () => {
  itInEveryPair('take both styles on 5.3', async (first, second) => {
    const router = require('koa-router5.3')().param('id', second.param('id'));
    const api = client(
      koexist.create(),
      report,
      router.get('/:id', first.guard(), second.end('end')).routes(),
    );
    await api.get('/7').expect(401, 'id=7');
    await api.get('/7?key=1').expect(200, 'id=7 end');
  });

  it('take an async handler through convert.back on 5.1', () => {
    const router = require('koa-router5.1')().get('/', convert.back(async.end('end')));
    return client(koexist.create(), report, router.routes()).get('/').expect(200, 'end');
  });
});
