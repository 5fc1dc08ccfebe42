import { assignProperty, propertyOf, type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { Bound, Fn } from '../flow/functions';
import { Obj } from '../flow/objects';
import { PROMISE, UNKNOWN, Value, type Exit, type Key } from '../flow/value';
import { Api, GIVES_PROMISE, named, native, ONLY_LOOKS } from './library';

/**
 * A Sinon spy or stub. The functions that it may run travel beside it, in `company`, so they are
 * seen to be called wherever it is.
 */
export class Double extends Value {
  private readonly answers: Cell;

  constructor(private readonly company: Cell) {
    super();
    this.answers = company.flow.cell();
  }

  override get weight(): number {
    return 1;
  }

  override get(_key: Key, into: Cell): void {
    into.add(UNKNOWN);
  }

  override call(call: Call): void {
    call.answer(this);
    this.answers.each(call.result);
  }

  override escape(exit: Exit): void {
    this.answers.flow.schedule(() => this.answers.escape(exit));
  }

  override invoke(key: Key, call: Call): void {
    if (key === 'call' || key === 'apply') return this.call(call);
    if (key === 'callsFake') call.arg(0).each(this.company);
    else if (key === 'returns') call.arg(0).each(this.answers);
    else if (/^(returns|yields|callsArg|resolves|rejects|value|get)/.test(key ?? '')) {
      call.escapeArguments({ how: 'is handed to a stub', place: call.site });
      this.answers.add(/^(resolves|rejects)/.test(key!) ? PROMISE : UNKNOWN);
    }
    call.answer(this);
    this.company.each(call.result);
  }
}

/** `stub()`, `spy(fn)`, `stub(object)`, `stub(object, 'name')` and Sinon 1's `stub(object, 'name', fake)`. */
const DOUBLE = native((call) => {
  const { args, result, site, flow } = call;
  if (args.length === 1) {
    const all = flow.cell();
    all.add(new Double(all));
    args[0]!.each((value) => {
      if (value instanceof Fn || value instanceof Bound) result.add(value);
      else if (value instanceof Obj) {
        value.set(undefined, all);
        result.add(value);
      } else UNKNOWN.call(call);
    });
  } else if (args.length > 1) {
    args[2]?.each(result);
    standIn(args[0]!, site.syntax?.strings?.[1], call);
  }
  return new Double(result);
});

/** Puts the call's result in the place of a method, which it may still call. */
function standIn(object: Cell, key: Key, { result, site }: Call): void {
  propertyOf(object, key).each(result);
  assignProperty(object, key, result, site);
}

/** `mock(object).expects('name')` is a stub. */
const MOCK = native(({ args: [object] }) => {
  const expects = native((call) => {
    if (object) standIn(object, call.site.syntax?.strings?.[0], call);
    return new Double(call.result);
  });
  return new Api({ members: { expects } });
});

/** `sinon.replace(object, 'name', fake)`, and `mm` with the same arguments. */
function replace(call: Call): void {
  assignProperty(call.arg(0), call.site.syntax?.strings?.[1], call.arg(2), call.site);
  call.arg(2).each(call.result);
}

export const SINON: Api = new Api({
  members: { ...named('spy stub fake', DOUBLE), replace: native(replace), mock: MOCK },
});
const SANDBOX = native(() => SINON);
Object.assign(SINON.members, {
  createSandbox: SANDBOX,
  sandbox: new Api({ members: { create: SANDBOX } }),
  assert: new Api({
    members: named(
      'called notCalled calledOnce calledTwice calledThrice callCount callOrder calledOn ' +
        'calledWith calledWithExactly calledWithMatch calledOnceWithExactly calledOnceWithMatch',
      ONLY_LOOKS,
    ),
  }),
});

/** In mm 1, `mm.data(object, 'name', …)` and its like choose a fake by the kind of the original. */
const FAKE_BY_KIND = native((call) => {
  const key = call.site.syntax?.strings?.[1];
  const exit = {
    how: 'is replaced by mm, which looks at its kind',
    place: call.site,
    needsGenerator: true,
  };
  propertyOf(call.arg(0), key).escape(exit);
  for (const arg of call.argsFrom(2)) arg.escape(exit);
  assignProperty(call.arg(0), key, call.flow.of(UNKNOWN), call.site);
});

function faking(fake: Value): Api {
  return native((call) => {
    const { site, flow } = call;
    for (const arg of call.argsFrom(2)) arg.escape({ how: 'is handed to a stub', place: site });
    assignProperty(call.arg(0), site.syntax?.strings?.[1], flow.of(fake), site);
  });
}

export function mm(major = 1): Value {
  return new Api({
    call: replace,
    members: {
      ...named(
        'data datas empty error errorOnce',
        major < 2 ? FAKE_BY_KIND : faking(GIVES_PROMISE),
      ),
      ...named('syncData syncEmpty syncError', faking(ONLY_LOOKS)),
      ...named('isMocked restore spy', ONLY_LOOKS),
    },
  });
}
