'use strict';

const Router = require('koa-router5');
const { client, describeOn, koa1, koexist } = require('../support/hosts');

const GUARDS = {
  arguments: function* () {
    if (this.query.key) yield arguments[arguments.length - 1];
    else this.status = 401;
  },
  'a rest parameter': function* (...all) {
    if (this.query.key) yield all.pop();
    else this.status = 401;
  },
  'a copy of arguments': function* () {
    const $all = [].slice.call(arguments);
    if (this.query.key) yield $all[$all.length - 1];
    else this.status = 401;
  },
  "a compiler's copy": function* () {
    const all = [];
    for (let at = 0; at < arguments.length; at++) all[at] = arguments[at];
    if (this.query.key) yield all.at(-1);
    else this.status = 401;
  },
  'a borrowed method': function* () {
    if (this.query.key) yield [].slice.call(arguments, -1)[0];
    else this.status = 401;
  },
  'a spread': function* () {
    if (this.query.key) yield [...arguments].pop();
    else this.status = 401;
  },
};

function* secret() {
  this.body = 'secret';
}

describeOn([koa1, koexist], 'a guard that takes its last argument for next', (create) => {
  for (const [how, guard] of Object.entries(GUARDS)) {
    it(`guards an app and a route, through ${how}`, async () => {
      for (const stack of [[guard, secret], [new Router().get('/', guard, secret).routes()]]) {
        const api = client(create(), ...stack);
        await api.get('/').expect(401);
        await api.get('/?key=1').expect(200, 'secret');
      }
    });
  }
});

describeOn([koexist], 'a generator that takes the last of some other list', (create) => {
  it('is still given the context', async () => {
    function* lastSegment(...all) {
      const segments = this.path.split('/');
      all[1].body = segments.pop() + segments[segments.length - 1];
      yield all[0];
    }
    await client(create(), lastSegment).get('/a/b').expect(200, 'ba');
  });
});
