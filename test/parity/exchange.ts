import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import convert from 'koa-convert';
import Koa from '../../lib/application';
import { type Transport, TRANSPORTS } from './transports';

export const STOCK = { 1: require('koa1'), 2: require('koa2'), 3: require('koa3') };

/** One app and one request to it. */
export interface Scenario {
  /** Prepares the app. `use` takes generators on every Koa. */
  setUp?(app, use): void;
  /** The app's last middleware. What it returns is part of the answer. */
  run?(ctx): unknown;
  /** Assigned to the app, since Koa 1 takes no options. */
  settings?: object;
  method?: string;
  path?: string;
  headers?: Record<string, string>;
  body?: string;
  /** In a comparison, the one transport that can carry it. */
  over?: Transport;
}

/** Keeps the type and prototype of a value, which JSON would lose. */
export const show = (value) => inspect(value, { depth: 6, sorted: true, breakLength: Infinity });

/** The result of `action`, or that it threw. The wording of a refusal is each framework's own. */
export function attempt(action) {
  try {
    return action();
  } catch {
    return 'threw';
  }
}

/**
 * Gives the suite its servers. Each function runs a scenario on a new app, and resolves to all that
 * a client and an `error` listener can observe.
 */
export function useExchange(Koexist = Koa) {
  const clients = new Map();
  let handle;
  // Stock Koa's libraries print their deprecations unless something listens for them.
  const ignore = () => {};
  before(() => process.on('deprecation', ignore));
  after(() => {
    process.off('deprecation', ignore);
    for (const client of clients.values()) client.close();
  });

  async function exchange(app, version, scenario: Scenario) {
    const { setUp, run, settings, body, method = 'GET', path = '/', over = 'HTTP' } = scenario;
    const errors = [];
    let returned;
    const middleware = async (ctx) => {
      const result = run?.(ctx);
      returned = result instanceof Promise ? await result : result;
    };

    Object.assign(app, settings);
    app.on('error', ({ name, message, status, expose, headerSent }) => {
      errors.push({ name, message, status, expose, headerSent });
    });
    const needsConvert = app instanceof STOCK[2] || app instanceof STOCK[3];
    setUp?.(app, (fn) => app.use(needsConvert ? convert(fn) : fn));
    app.use(version === 1 ? asGenerator(middleware) : middleware);
    handle = app.callback();

    if (!clients.has(over))
      clients.set(over, await TRANSPORTS[over]((req, res) => handle(req, res)));
    const headers = { host: 'shop.test', ...scenario.headers };
    const answer = await clients.get(over).send({ method, path, headers, body });
    await nextTurn();
    return { ...answer, headers: { ...answer.headers, date: undefined }, errors, returned };
  }

  return {
    onStock: (version, scenario: Scenario) => exchange(new STOCK[version](), version, scenario),
    onKoexist: (compat, scenario: Scenario) =>
      exchange(new Koexist({ compat }), compat.version ?? compat, scenario),
  };
}

function asGenerator(middleware) {
  return function* () {
    yield middleware(this);
  };
}
