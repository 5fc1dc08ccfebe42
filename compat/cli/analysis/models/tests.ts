import type { Call } from '../flow/call';
import type { Flow } from '../flow/cell';
import { Bound, functionOf } from '../flow/functions';
import { Obj } from '../flow/objects';
import type { TestRunner } from '../flow/uses';
import { PROMISE, UNKNOWN, type Value } from '../flow/value';
import { Api, ASSERTION, named, native } from './library';

/** `test.each`, which also takes its table as a tagged template. */
export class Table extends Api {}

/** Mocha's `this`. What one hook puts on it, the tests of any file may read. */
const suites = new WeakMap<Flow, Obj>();

function declare(call: Call, runner: TestRunner | undefined, takesRow: boolean): Value {
  const suite = suites.get(call.flow) ?? new Obj(call.flow);
  suites.set(call.flow, suite);
  const isNode = runner === 'node:test';
  const self = isNode ? NODE_CONTEXT : suite;
  for (const arg of call.argsFrom(0)) {
    arg.each((value) => {
      const fn = functionOf(value);
      if (!fn) return;
      fn.addUse({ kind: 'test', place: call.site, runner, takesRow });

      if (value instanceof Bound) value.binding.receiver.each(fn.self);
      else fn.self.add(self);
      fn.body?.driver.add(self);
      fn.params.forEach(({ cell }, index) => cell.add(isNode && index === 0 ? self : UNKNOWN));
    });
  }
  return UNKNOWN;
}

/** `test`, with all that can be chained to it. A hook is the same, as far as its function goes. */
function testOf(runner?: TestRunner): Api {
  const giving = (result: Value) => (call: Call) => {
    call.escapeArguments({ how: 'is handed to the test runner', place: call.site });
    return result;
  };
  const test = native((call) => declare(call, runner, false));
  const table = new Table({ call: giving(native((call) => declare(call, runner, true))) });
  Object.assign(test.members, {
    ...named('only skip todo concurrent sequential fails failing', test),
    ...named('skipIf runIf extend', native(giving(test))),
    ...named('each for', table),
  });
  return test;
}

const NAMES = 'it xit fit specify test xtest before after beforeAll afterAll beforeEach afterEach';

/** Their runner is the one that the package declares. */
export const TEST_GLOBALS = named(`${NAMES} setup teardown suiteSetup suiteTeardown`, testOf());

/** The module that has a runner's functions. */
export function testModule(runner: TestRunner): Api {
  const names = `${NAMES} aroundAll aroundEach onTestFinished onTestFailed`;
  return new Api({ members: { ...named(names, testOf(runner)), expect: ASSERTION } });
}

/** The module is its own `test`. */
export const NODE_TEST: Api = native((call) => declare(call, 'node:test', false));
const NODE_HOOKS = named('before after beforeEach afterEach', NODE_TEST);
Object.assign(NODE_TEST.members, NODE_HOOKS, named('test it only skip todo', NODE_TEST));

const SUBTEST = native((call) => {
  declare(call, 'node:test', false);
  return PROMISE;
});
/** What node:test gives a test or a hook, as its first argument and as `this`. */
const NODE_CONTEXT: Api = new Api({ members: { ...NODE_HOOKS, test: SUBTEST } });
