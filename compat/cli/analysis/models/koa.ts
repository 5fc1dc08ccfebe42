import type { Facts } from '../facts';
import { Call, siteAt } from '../flow/call';
import type { Cell } from '../flow/cell';
import { Opaque, PROMISE, SHARED, UNKNOWN, type Key, type Place, type Value } from '../flow/value';
import type { Caller } from '../wiring';
import { isStock, type Package } from '../../project/packages';
import { toPromise } from './co';
import { CONTEXT, REQUEST, RESPONSE } from './context';
import { legacyHost, modernHost, register } from './handlers';
import { Api, GIVES_PROMISE, named, native } from './library';
import { give } from './containers';
import { oldRouterVerbs } from './old-routers';
import { Router } from './routers';

const CALLS_BOTH = { title: 'koexist', onlyCalls: () => undefined, converts: true };
const KOEXIST: Caller = { ...modernHost(true), ...CALLS_BOTH };
const KOA_CONVERT: Caller = { ...modernHost(false), ...CALLS_BOTH, title: 'koa-convert' };
const DECLARED_LEGACY: Caller = {
  ...legacyHost('It is wrapped in legacy(). Remove that, and run migrate again.'),
  ...CALLS_BOTH,
  statesStyle: true,
};

/** Marks what `convert.back` gives as generator middleware. */
export const CONVERTED_BACK: Value = new Opaque();

class App extends Api {
  constructor(private readonly facts: Facts) {
    super({
      members: { ...oldRouterVerbs(facts), context: CONTEXT, request: REQUEST, response: RESPONSE },
      otherwise: SHARED,
    });
    facts.wiring.apps.add(this);
  }

  override get(key: Key, into: Cell): void {
    // An app has no router but the one that it is given.
    if (key === 'router') into.flow.byName(key).each(into);
    else super.get(key, into);
  }

  override set(key: Key, from: Cell, place: Place): void {
    this.facts.wiring.settings.push({ key, place });
    super.set(key, from, place);
  }
}

function appHost(koa: Package): Caller {
  // Koa 2 converts the generators that it is given.
  const style = isStock(koa) && koa.major! >= 3 ? 'async' : undefined;
  const title = `stock Koa ${koa.major}`;
  return { ...modernHost(!isStock(koa)), title, onlyCalls: () => style, isApp: true };
}

export function koaClass(facts: Facts, koa: Package): Value {
  const app = new App(facts);
  const use = registrar(facts, appHost(koa), app);
  Object.assign(app.members, {
    use,
    middleware: new Api({ members: named('push unshift splice', use) }),
    createContext: native(() => CONTEXT),
    ...named('on once', native(listen)),
  });

  return new Api({
    call(call) {
      facts.apps.push({ call, koa });
      return app;
    },
    members: { prototype: app },
  });
}

function listen(call: Call): void {
  if (call.site.syntax?.strings?.[0] !== 'error') return UNKNOWN.call(call);
  const args = [UNKNOWN, CONTEXT].map((value) => call.flow.of(value));
  new Call(siteAt(call.site, call.flow), { receiver: call.receiver, args }).to(call.arg(1));
  call.receiver.each(call.result);
}

function registrar(facts: Facts, host: Caller, result: Value): Api {
  return native((call) => {
    give(facts, call, host, 'middleware');
    return result;
  });
}

/** koa-convert, and koexist's own `convert`. Both pass async middleware through. */
export function convert(facts: Facts, host = KOA_CONVERT): Value {
  return new Api({
    call(call) {
      facts.wrappers.push({ kind: 'convert', call, inner: call.arg(0) });
      give(facts, call, host, 'middleware');
      return GIVES_PROMISE;
    },
    members: {
      compose: registrar(facts, host, UNKNOWN),
      back: native((call) => {
        give(facts, call, host, 'middleware');
        call.result.add(CONVERTED_BACK);
        return UNKNOWN;
      }),
      route: native((call) => {
        give(facts, call, host, 'captures', true);
        return GIVES_PROMISE;
      }),
    },
  });
}

export function compat(facts: Facts): Value {
  const mixed = native((call) => {
    call.arg(0).each((value) => {
      if (value instanceof Router) value.isMixed = true;
      call.result.add(value);
    });
  });
  return new Api({
    members: {
      mixed,
      toPromise: toPromise(facts),
      convert: convert(facts, KOEXIST),
      legacy: registrar(facts, DECLARED_LEGACY, UNKNOWN),
      ...named('compose modern', registrar(facts, KOEXIST, UNKNOWN)),
    },
  });
}

export const TESTING = new Api({
  members: {
    createContext: native((call) => {
      call.escapeArguments({ how: 'is put on a test context', place: call.site });
      return CONTEXT;
    }),
    run: native((call) => {
      register([call.arg(0)], { form: 'middleware', place: call.site, host: KOEXIST });
      call.arg(1).escape({ how: 'is put on a test context', place: call.site });
      return PROMISE;
    }),
    ...named('inject resolved rejected', GIVES_PROMISE),
  },
});
