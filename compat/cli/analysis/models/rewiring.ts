import { assignProperty, propertyOf, type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { Literal } from '../flow/objects';
import { UNKNOWN, Value, type Key } from '../flow/value';
import type { Insides, Loads } from '../loading/loads';
import { Api, named, native } from './library';
import { firstPath } from './require';

function load(call: Call, loads: Loads, name: string, open: (insides: Insides) => void): void {
  const { site: place, result } = call;
  const how = `is loaded by ${name}`;
  loads.add({ kind: 'require', path: firstPath(call, loads), place, how, result, open });
}

/** Calls `use` with each property of an object literal. Any other object is out of sight. */
function eachProperty(objects: Cell, call: Call, use: (key: string, value: Cell) => void): void {
  objects.each((object) => {
    if (!(object instanceof Literal))
      return object.escape({ how: 'is a double', place: call.site });
    for (const key of object.keys()) use(key, propertyOf(call.flow.of(object), key));
  });
}

export function proxyquire(name: string, loads: Loads): Value {
  function call(call: Call): void {
    load(call, loads, name, ({ replace }) => eachProperty(call.arg(1), call, replace));
  }
  const api: Api = new Api({ call, members: { load: native(call) } });
  const chaining = native(() => api);
  Object.assign(api.members, named('callThru noCallThru noPreserveCache preserveCache', chaining));
  return api;
}

/** Travels beside the exports of a module that rewire has loaded, and answers for its own methods. */
class Rewired extends Value {
  constructor(private readonly insides: Insides) {
    super();
  }

  override get isTracer(): boolean {
    return true;
  }

  override invoke(key: Key, call: Call): void {
    if (key !== '__get__' && key !== '__set__' && key !== '__with__') return;
    const name = call.site.syntax?.strings?.[0];
    const variable = key === '__get__' && name ? this.insides.variables().get(name) : undefined;
    variable?.each(call.result);
    call.answer(this, variable ? undefined : UNKNOWN);
    if (key === '__get__') {
      if (!variable) this.exposeAll(call);
    } else if (name) this.assign(name, call.arg(1), call);
    else if (call.args.length > 1) this.exposeAll(call);
    else eachProperty(call.arg(0), call, (each, value) => this.assign(each, value, call));
  }

  /** A name that is computed may be any. */
  private exposeAll(call: Call): void {
    const exit = { how: 'may be reached with rewire', place: call.site };
    call.escapeArguments(exit);
    for (const variable of this.insides.variables().values()) {
      variable.escape(exit);
      variable.add(UNKNOWN);
    }
  }

  /** The name may be a path, such as `db.find`. */
  private assign(path: string, value: Cell, { site }: Call): void {
    const [name, ...keys] = path.split('.');
    const variable = this.insides.variables().get(name!);
    const last = keys.pop();
    if (!variable) value.escape({ how: 'is a double', place: site });
    else if (last === undefined) value.each(variable);
    else assignProperty(keys.reduce(propertyOf, variable), last, value, site);
  }
}

export function rewire(name: string, loads: Loads): Value {
  return native((call) => {
    load(call, loads, name, (insides) => call.result.add(new Rewired(insides)));
  });
}
