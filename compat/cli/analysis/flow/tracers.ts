import type { Call } from './call';
import { Value, type Exit, type Key } from './value';

/** Travels beside the real values of a cell, to see what is done with them. */
export abstract class Tracer extends Value {
  override get isTracer(): boolean {
    return true;
  }

  override get weight(): number {
    return 16;
  }
}

/** Methods of arrays and strings that no query builder has. */
const OF_DATA =
  /^(forEach|filter|some|every|reduce|includes|indexOf|push|concat|split|trim|replace|to[A-Z]\w*)$/;

/** Goes with what a `yield*` gives, which may be a query that has not run yet. */
export class BuilderTracer extends Tracer {
  /** It is yielded, or has a method called as a query would. */
  isUsed = false;

  override invoke(key: Key): void {
    this.isUsed ||= !OF_DATA.test(key ?? '');
  }

  override escape(exit: Exit): void {
    this.isUsed ||= exit.package !== undefined && exit.package !== 'koa';
  }
}

/** What code looks for on a promise, to see whether it is Bluebird's or Q's. */
const OF_LIBRARIES = /^(asCallback|nodeify|done|fail|spread|tap|cancel|is[A-Z]\w+|inspect)$/;

/** Goes with co's promise, which is of whatever class the global `Promise` is. */
export class PromiseTracer extends Tracer {
  /** It has a method called that a built-in promise lacks. */
  isExtended = false;
  hasEscaped = false;

  override get(key: Key): void {
    this.isExtended ||= OF_LIBRARIES.test(key ?? '');
  }

  override invoke(key: Key, call: Call): void {
    const isBuiltIn =
      key === 'then' || key === 'finally' || (key === 'catch' && call.args.length < 2);
    if (isBuiltIn) call.result.add(this);
    else this.isExtended = true;
  }

  override escape(): void {
    this.hasEscaped = true;
  }
}
