'use strict';

// An app that works on a stock Koa answers the same on koexist. Stock Koa decides which apps work.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const sinon = require('sinon');

const { BUILDS, HOSTS, MARKS, WRAPPERS, answersOf } = require('./apps');
const { generators, modern, nextAlone } = require('./handlers');

const RUNS = Number(process.env.FUZZ_RUNS ?? 100);
const HANG_MS = 500;

/** What is inside these cannot be read, or may be another function at the next call. */
const OPAQUE = ['forwarding', 'bound', 'AsyncResource.bind', 'proxy', 'timing', 'async', 'arrow'];

/** What docs/compatibility.md lists under "Where old code cannot be read". */
function cannotBeRead({ handler, wrapper }) {
  if (generators.includes(handler)) return wrapper === 'bound' && handler.length > 1;
  if (!nextAlone.includes(handler) || !OPAQUE.includes(wrapper)) return false;
  const usesThisItself = wrapper === 'AsyncResource.bind' && handler.name === 'awaits';
  return usesThisItself || /^(?:has|doubles)/.test(handler.name);
}

/** What follows such a handler starts late, which only a handler before it can notice. */
function startsLate({ handler, wrapper }) {
  const isIdle = ['bound', 'arrow'].includes(wrapper) || !String(handler).includes('this');
  return isOnTrial({ handler, wrapper }) && (isIdle || handler.name === 'answersLater');
}

/** What follows such a handler races the response, also on stock Koa, so it is kept to the end. */
const leavesNext = ({ handler }) =>
  nextAlone.includes(handler) && !/await (?:next|rest)|next\.then|=> next/.test(handler);

const makesSense = ({ handler, wrapper }) =>
  !modern.includes(handler) || !/generator/.test(wrapper);

/** Such a handler may start before what follows it, until it has shown that it works on `this`. */
const isOnTrial = ({ handler, wrapper }) => nextAlone.includes(handler) && OPAQUE.includes(wrapper);

const oneOf = (table) => fc.constantFrom(...Object.keys(table));

describe('an app that works on a stock Koa', () => {
  let rejections, listeners;
  beforeEach(() => {
    sinon.stub(process, 'emitWarning');
    sinon.stub(console, 'error');
    listeners = process.listeners('unhandledRejection');
    process.removeAllListeners('unhandledRejection').on('unhandledRejection', () => rejections++);
    process.env.NO_DEPRECATION = 'koa';
  });
  afterEach(() => {
    sinon.restore();
    process.removeAllListeners('unhandledRejection');
    listeners.forEach((listener) => process.on('unhandledRejection', listener));
    delete process.env.NO_DEPRECATION;
  });

  /** Nothing if the app is refused, hangs or has a bug. A request that would crash it is left out. */
  async function onStock(host, parts) {
    let timer;
    rejections = 0;
    const hang = new Promise((resolve) => (timer = setTimeout(resolve, HANG_MS)));
    const answers = await Promise.race([answersOf(true, host, parts).catch(() => {}), hang]);
    clearTimeout(timer);
    if (!answers || answers.some(({ status }) => status === 500)) return undefined;
    return answers.filter(({ url }) => rejections === 0 || !url.includes('fail'));
  }

  /** A host that is given a handler of the wrong kind may skip it without a word. */
  async function runsOnStock(host, part) {
    const answers = await onStock(host, [part]);
    return Boolean(answers?.[1].events.some((event) => !event.startsWith('secret')));
  }

  async function assertSame(host, parts, expected) {
    rejections = 0;
    const all = await answersOf(false, host, parts);
    const actual = all.filter(({ url }) => expected.some((answer) => answer.url === url));
    if (parts.some(isOnTrial)) [...actual, ...expected].forEach(({ events }) => events.sort());
    assert.deepEqual({ answers: actual, rejections }, { answers: expected, rejections: 0 });
  }

  for (const [host, [, , handlers]] of Object.entries(HOSTS)) {
    it(`answers the same with each handler on ${host}`, async () => {
      for (const handler of handlers) {
        const part = { handler, build: 'as written', wrapper: 'bare', mark: 'weak set' };
        assert.ok(await runsOnStock(host, part), `Stock Koa cannot run ${handler}`);
        await assertSame(host, [part], await onStock(host, [part]));
      }
    });

    it(`answers the same with handlers that are built, wrapped and marked on ${host}`, async () => {
      const part = fc
        .record({
          handler: fc.constantFrom(...handlers),
          build: oneOf(BUILDS),
          wrapper: fc.oneof(fc.constant('bare'), oneOf(WRAPPERS)),
          mark: oneOf(MARKS),
        })
        .filter((each) => makesSense(each) && !cannotBeRead(each));
      const property = fc.asyncProperty(
        fc.array(part, { minLength: 1, maxLength: 3 }),
        async (drawn) => {
          const parts = [];
          for (const each of drawn) {
            const isFit =
              drawn.length === 1 ||
              (!startsLate(each) && (each === drawn.at(-1) || !leavesNext(each)));
            if (isFit && (await runsOnStock(host, each))) parts.push(each);
          }
          const expected = parts.length > 0 && (await onStock(host, parts));
          fc.pre(Boolean(expected));
          await assertSame(host, parts, expected);
        },
      );
      await fc.assert(property, { seed: 20261224, numRuns: RUNS });
    }).timeout(RUNS * 400);
  }
});
