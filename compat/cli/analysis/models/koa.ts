import type { Facts } from '../facts';
import { Call, siteAt } from '../flow/call';
import type { Host } from '../flow/uses';
import { PROMISE, SHARED, UNKNOWN, type Value } from '../flow/value';
import { isStock, type Package } from '../../project/packages';
import { toPromise } from './co';
import { CONTEXT, REQUEST, RESPONSE } from './context';
import { legacyHost, modernHost, register } from './handlers';
import { Api, GIVES_PROMISE, named, native } from './library';
import { oldRouterVerbs, Router } from './routers';

const KOEXIST = modernHost(true);
const STOCK = modernHost(false);
const DECLARED_LEGACY = legacyHost(
  'It is wrapped in legacy(). Remove that, and run migrate again.',
);

export function koaClass(facts: Facts, koa: Package): Value {
  const app: Api = new Api({
    members: { ...oldRouterVerbs(), context: CONTEXT, request: REQUEST, response: RESPONSE },
    otherwise: SHARED,
  });
  const use = registrar(isStock(koa) ? STOCK : KOEXIST, app);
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

function registrar(host: Host, result: Value): Api {
  return native((call) => {
    register(call.argsFrom(0), { form: 'middleware', place: call.site, host });
    return result;
  });
}

/** koa-convert, and koexist's own `convert`. Both pass async middleware through. */
export function convert(facts: Facts, host = STOCK): Value {
  return new Api({
    call(call) {
      facts.wrappers.push({ kind: 'convert', call, inner: call.arg(0) });
      register([call.arg(0)], { form: 'middleware', place: call.site, host });
      return GIVES_PROMISE;
    },
    members: named('back compose', registrar(host, UNKNOWN)),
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
      legacy: registrar(DECLARED_LEGACY, UNKNOWN),
      ...named('compose modern', registrar(KOEXIST, UNKNOWN)),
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
