import path from 'node:path';
import type { Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { invokeFunction } from '../flow/functions';
import { UNKNOWN, Value, type Exit, type Key, type Place } from '../flow/value';
import type { Loads } from '../loading/loads';
import { ANY, isRooted, patternOf, RESTART } from '../loading/pattern';
import { isRelative } from '../../project/resolve';

/** The string that a call is given first. */
export function firstPath(call: Call, loads: Loads): Cell {
  const literal = call.via ? undefined : call.site.syntax?.strings?.[0];
  return literal === undefined ? call.arg(0) : loads.of(patternOf(literal));
}

/** A `require` function that is used as a value. A borrowed one is that of some other module. */
export class Require extends Value {
  private hasEscaped = false;

  constructor(
    private readonly loads: Loads,
    private readonly place: Place,
    private readonly isBorrowed = false,
  ) {
    super();
  }

  override get(_key: Key, into: Cell): void {
    into.add(UNKNOWN);
  }

  override call(call: Call): void {
    const { loads, place, isBorrowed } = this;
    const how = 'may be loaded by a computed require';
    const { result } = call;
    call.answer(this);
    loads.add({ kind: 'require', path: firstPath(call, loads), place, how, result, isBorrowed });
  }

  override invoke(key: Key, call: Call): void {
    const { loads, place } = this;
    if (key === 'resolve') {
      const base = this.isBorrowed ? ANY : patternOf(path.dirname(place.path));
      const resolve = ([name = '']: string[]): string =>
        isRelative(name) ? `${base}/${name}` : isRooted(name) ? name : RESTART + name;
      call.answer(this, loads.text([firstPath(call, loads)], resolve));
    } else if (!invokeFunction(this, key, call)) {
      // Such as webpack's require.context, and Jest's require.requireActual.
      const how = `may be loaded by require.${key ?? 'something'}`;
      loads.add({ kind: 'handed', path: firstPath(call, loads), place, how, isCertain: true });
      UNKNOWN.call(call);
    }
  }

  override escape({ place = this.place }: Exit): void {
    if (this.hasEscaped) return;
    this.hasEscaped = true;
    const how = 'may be loaded by code that is given require';
    this.loads.add({ kind: 'handed', path: this.loads.of(ANY), place, how, isCertain: true });
  }
}
