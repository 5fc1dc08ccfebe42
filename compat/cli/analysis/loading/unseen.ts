import { propertyOf, type Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { functionOf } from '../flow/functions';
import { List } from '../flow/objects';
import type { Exit, Key, Value } from '../flow/value';
import { Mountable } from '../models/handlers';

/**
 * Stands beside the unknown result of a load that may be any of many modules. Only the exports
 * that the code goes on to use get unknown callers.
 */
export class AnyModule extends Mountable {
  private readonly keys = new Set<Key>();

  constructor(
    private readonly exports: Cell[],
    private readonly exit: Exit,
  ) {
    super();
  }

  /** For the uses that only a generator has, such as being yielded, which do not show here. */
  releaseGenerators(): void {
    this.release((value) => Boolean(functionOf(value)?.isGenerator));
  }

  override get(key: Key): void {
    if (this.keys.has(key)) return;
    this.keys.add(key);
    for (const cell of this.exports) propertyOf(cell, key).escape(this.exit);
    if (key === 'default') this.mount();
  }

  override invoke(key: Key, call: Call): void {
    if (key === 'call' || key === 'apply' || key === 'bind') this.call();
    else super.invoke(key, call);
  }

  override call(): void {
    this.release((value) => functionOf(value) !== undefined);
  }

  override iterate(): void {
    this.release((value) => value instanceof List);
  }

  mount(): void {
    this.call();
    this.iterate();
  }

  override escape(): void {
    for (const cell of this.exports) cell.escape(this.exit);
  }

  private release(test: (value: Value) => boolean): void {
    for (const cell of this.exports) cell.each((value) => test(value) && value.escape(this.exit));
  }
}
