import type { Facts } from '../analysis/facts';
import type { Cell } from '../analysis/flow/cell';
import { SHARED, UNKNOWN, type Key, type Value } from '../analysis/flow/value';
import { remember, type Package } from '../project/packages';
import { ASSIGN, MOCHA, NODE_MODULES, PROMISE_CLASS } from '../analysis/models/builtins';
import { co } from '../analysis/models/co';
import { MM, SINON } from '../analysis/models/doubles';
import { compat, convert, koaClass, TESTING } from '../analysis/models/koa';
import { Api, ASSERTION, Foreign, named, native, ONLY_LOOKS } from '../analysis/models/library';
import { container, koaRoute, routerClass } from '../analysis/models/routers';

/** A schema's `methods` and `statics` end up on its models, and only the app calls them. */
class Mongoose extends Foreign {
  override get(key: Key, into: Cell): void {
    if (key === 'methods' || key === 'statics') into.add(SHARED);
    else super.get(key, into);
  }
}

/** What is known of how packages treat the functions that they are given. */
export class Libraries {
  private readonly loaded = new Map<string, Value>();

  constructor(private readonly facts: Facts) {}

  builtin(specifier: string): Value {
    const name = specifier.replace(/^node:/, '');
    if (name === 'test') return new Api({ members: { ...MOCHA, default: MOCHA.test! } });
    return Object.hasOwn(NODE_MODULES, name) ? NODE_MODULES[name]! : UNKNOWN;
  }

  load(from: Package, entry: string): Value {
    const key = [from.name, from.major, entry].join(' ');
    return remember(this.loaded, key, () => this.describe(from, entry) ?? new Foreign(from.name));
  }

  private describe(from: Package, entry: string): Value | undefined {
    const { facts } = this;
    const name = from.name === 'koexist' ? 'koa' : from.name;
    switch (entry ? `${name}/${entry.replace(/\.js$/, '')}` : name) {
      case 'koa':
      case 'koa/lib/application':
        return koaClass(facts, from);
      case 'koa/compat':
        return compat(facts);
      case 'koa/testing':
        return TESTING;
      case 'koa-convert':
        return convert(facts);
      case 'koa-router':
      case '@koa/router':
        return routerClass(facts, from);
      case 'koa-route':
        return koaRoute(from);
      case 'koa-compose':
      case 'koa-mount':
        return container(from);
      case 'co':
        // Before version 4, co gave a thunk and took only generators.
        return (from.major ?? 4) >= 4 ? co(facts) : undefined;
      case 'mocha':
        return new Api({ members: MOCHA });
      case 'sinon':
        return SINON;
      case 'mm':
        return MM;
      case 'chai':
        return new Api({ members: named('expect assert', ASSERTION) });
      case 'debug':
        return native(() => ONLY_LOOKS);
      case 'bluebird':
        return PROMISE_CLASS;
      case 'mongoose':
        return new Mongoose(name);
      case 'lodash':
      case 'underscore':
        return new Api({ members: named('assign extend', ASSIGN), otherwise: new Foreign(name) });
    }
    return undefined;
  }
}
