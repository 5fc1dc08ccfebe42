import assert from 'node:assert/strict';
import { compose } from '../../../compat';
import { overHttp1 } from './site';

describe('scale', () => {
  const YIELDED = {
    promises: () => Promise.resolve(1),
    'thunks that call back at once': () => (done) => done(null, 1),
    *generators() {
      return 1;
    },
  };
  for (const [name, make] of Object.entries(YIELDED)) {
    overHttp1(`one middleware can yield 100,000 ${name}`, async (site) => {
      await site.serve(function* () {
        let sum = 0;
        for (let count = 0; count < 100_000; count++) sum += yield make();
        this.body = String(sum);
      });
      assert.equal((await site.ask()).text, '100000');
    });
  }

  const LAYERS = {
    async: async (ctx, next) => (await next()) + 1,
    plain: (ctx, next) => next().then((depth) => depth + 1),
    *generator(next) {
      return (yield next) + 1;
    },
    *delegating(next) {
      return (yield* next) + 1;
    },
    composed: compose([
      function* (next) {
        return (yield [next])[0] + 1;
      },
    ]),
  };
  const STACKS = {
    ...Object.fromEntries(Object.entries(LAYERS).map(([name, layer]) => [name, [layer]])),
    mixed: Object.values(LAYERS),
  };
  for (const [name, layers] of Object.entries(STACKS)) {
    overHttp1(`a stack of ${name} middleware can be 1,000 deep, and 10,000`, async (site) => {
      await site.serve(async (ctx, next) => (ctx.body = String(await next())));
      for (const depth of [1000, 10_000]) {
        site.app.middleware.length = 1;
        for (let index = 0; index < depth; index++) site.app.use(layers[index % layers.length]);
        site.app.use(() => 0);
        assert.equal((await site.ask()).text, String(depth));
      }
    });
  }
});
