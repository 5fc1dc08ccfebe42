import assert from 'node:assert/strict';
import sinon from 'sinon';
import { legacy } from '../../../compat';
import { run } from '../run';

let made = 0;

/** A spy on a generator of this text. Each has a name of its own, since a text is warned about once. */
function generator(params: string, body: string) {
  const source = `return function* mine${made++}(${params}) { ${body}; }`;
  const fn = new Function('use', source)(() => {});
  return sinon.spy(fn);
}

describe("a generator's second argument", () => {
  let warn;
  beforeEach(() => (warn = sinon.stub(process, 'emitWarning')));
  afterEach(() => sinon.restore());

  async function outcome(params: string, body: string) {
    const spy = generator(params, body);
    await run(spy);
    return [spy.args[0].length === 2 ? 'given' : 'withheld', warn.callCount];
  }

  const CASES = {
    'is the context, under any name': [
      ['given', 0],
      ['next, c', 'c.body = 1'],
      ['next, c', 'use(this, c, c.path)'],
      ['next, c', 'if (!c.query.key) use(c === this)'],
      ['next, c', 'c.body = 1; use(c.parent || c)'],
      ['next, { state }', 'use(state)'],
      ['next, ctx', 'use(this, ctx)'],
      ['next, context', 'use(context)'],
      ['...all', 'all[1].body = 1; yield all[0]'],
      ['next', 'arguments[1].body = 1'],
    ],
    'is withheld where it has a meaning of its own': [
      ['withheld', 0],
      ['next, limit = 10', 'use(limit)'],
      ['next, { role } = {}', 'use(role)'],
      ['next, optional', 'if (optional) use()'],
      ['next, optional', 'use(!this.user && !optional)'],
      ['next, optional', 'use(this.user || optional)'],
      ['next, role', "use(role === 'admin')"],
      ['next, role', 'use(`${role}`)'],
      ['next, options', 'use(options?.all)'],
      ['next, options', 'options = options || {}; use(options.all)'],
      ['next, done', "if (typeof done === 'function') done()"],
      ['next, ctx', 'ctx = ctx || this'],
      ['next', 'use(1 < arguments.length && arguments[1].strict)'],
      ['next', 'use(arguments.length)'],
      ['next', 'use(arguments[1] || 10)'],
      ['...args', "use.apply(this, args.concat('admin'))"],
      ['...args', "use.call(this, ...args, 'admin')"],
      ['', "const args = [].slice.call(arguments); args.push('admin'); use.apply(this, args)"],
    ],
    'is withheld with a warning where the text cannot decide': [
      ['withheld', 1],
      ['next, role', 'use(this, role)'],
      ['next, context', 'use(this, context)'],
      ['next, user', 'if (use(user)) this.throw(401); use(user.id)'],
      ['...[next, optional]', 'use(optional)'],
      ['next, ctx', 'use(ctx?.query)'],
      ['next, ...roles', 'use(roles)'],
      ['', 'use.apply(this, arguments)'],
    ],
    'is given with a warning where it is the only way to the request': [
      ['given', 1],
      ['next, c', 'use(c)'],
    ],
  };
  for (const [title, [expected, ...cases]] of Object.entries(CASES)) {
    for (const [params, body] of cases as string[][]) {
      it(`${title}: (${params}) { ${body} }`, async () => {
        assert.deepEqual(await outcome(params, body), expected);
      });
    }
  }

  it('is warned about once for all that one factory makes, by name', async () => {
    const make = () =>
      function* checksRole(next, role) {
        this.log.push(role);
        yield next;
      };
    assert.deepEqual((await run(make(), make())).log, [undefined, undefined]);
    sinon.assert.calledOnceWithExactly(warn, sinon.match('"checksRole"'), {
      code: 'KOEXIST_SECOND_ARGUMENT',
    });
  });

  it('is settled by legacy(), unless the text says otherwise', async () => {
    const seen = [];
    function* handsOn(next, other) {
      seen.push(Object.is(other, this));
      yield next;
    }
    function* hasDefault(_next, limit = 10) {
      seen.push(limit);
    }
    await run(legacy(handsOn), legacy(hasDefault));
    assert.deepEqual([seen, warn.callCount], [[true, 10], 0]);
  });

  it('is withheld from the very first call of a guard behind a wrapper that appends', async () => {
    function* guard(next, role) {
      this.log.push(role);
      yield next;
    }
    const { log } = await run(function (...args) {
      return guard.apply(this, args.concat('admin'));
    });
    assert.deepEqual(log, ['admin']);
  });
});
