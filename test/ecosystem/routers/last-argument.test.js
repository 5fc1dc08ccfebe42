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
