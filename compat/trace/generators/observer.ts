import { existsSync } from 'node:fs';
import { isGenerator, isThenable } from '../../style/generators';
import { Journal, type Entry, type ValueKind, type Way } from '../journal';
import { stackFrames, type Frame } from '../stack';
import { kindAt } from '../value-kinds';
import { callFrom, mayTellApart, startFrom, type Library } from './callers';
import type { Probes } from './probes';
import { written } from './sources';

/** Notes each way in which a generator runs, and each kind of value that a yield gets, once. */
export class Observer implements Probes {
  readonly given = this.onAssignment((id, value) => this.noteKind(id, this.kindGiven(id, value)));
  readonly returned = this.onAssignment((id, value) => {
    if (isThenable(value)) this.noteKind(id, 'thenableResult');
  });

  private readonly noted = new Set<string>();
  /** Nothing more is to be learnt of these, and an iterator may be called very often. */
  private readonly stepped = new Set<number>();
  /** The yield that the latest call of a generator was made for. */
  private awaitedAt: number | undefined;
  private journal?: Journal;
  private isBusy = false;
  private stopped = false;

  constructor(
    private readonly folder: string,
    private readonly library: Library,
  ) {}

  called(id: number, self: unknown, args: ArrayLike<unknown>): 'length' {
    this.onStack(id, this.called, 1, (frames) => {
      const { way, yieldId } = callFrom(frames, self, Array.from(args), this.library);
      this.awaitedAt = yieldId;
      this.noteWay(id, way, yieldId);
    });
    return 'length';
  }

  started(id: number): void {
    this.onStack(id, this.started, 1, (frames) => {
      const way = startFrom(frames, this.library);
      if (way) this.noteWay(id, way);
      if (way === 'stepped') this.stepped.add(id);
    });
  }

  /** `trap` is the function that the code which looks has called. */
  inspected(id: number, trap: (...args: never[]) => unknown): void {
    this.onStack(id, trap, 0, (frames) => {
      if (mayTellApart(frames, this.library)) this.noteWay(id, 'inspected');
    });
  }

  private onStack(
    id: number,
    entry: (...args: never[]) => unknown,
    skip: number,
    read: (frames: Frame[]) => void,
  ): void {
    if (this.stepped.has(id)) return;
    // A run that cannot be read must not pass for none.
    if (!this.safely(() => read(stackFrames(entry).slice(skip)))) {
      this.safely(() => this.noteWay(id, 'unknown'));
    }
  }

  private onAssignment(see: (id: number, value: unknown) => void): Record<number, unknown> {
    const set = (_target: object, key: string, value: unknown): boolean => {
      const id = Number(key);
      if (!this.safely(() => see(id, value))) this.safely(() => this.noteKind(id, 'other'));
      return true;
    };
    return new Proxy({}, { set });
  }

  private kindGiven(id: number, value: unknown): ValueKind {
    const isOwn = this.awaitedAt === id && isGenerator(value) && !isThenable(value);
    this.awaitedAt = undefined;
    return isOwn ? 'own' : kindAt(written[id]!.file, value);
  }

  private noteWay(id: number, way: Way, yieldId?: number): void {
    const at = yieldId === undefined ? undefined : written[yieldId];
    this.note(`${id} ${way} ${yieldId}`, () => ({ id: 'generator', ...written[id]!, way, at }));
  }

  private noteKind(id: number, kind: ValueKind): void {
    this.note(`${id} ${kind}`, () => ({ id: 'yield', ...written[id]!, kind }));
  }

  private note(key: string, entry: () => Entry): void {
    if (this.noted.has(key)) return;
    (this.journal ??= new Journal(this.folder, { isOfGenerators: true })).add(entry());
    this.noted.add(key);
  }

  /** Says whether all went well. To look at a value may run its getters, and they may throw. */
  private safely(observe: () => void): boolean {
    if (this.isBusy || this.stopped) return true;
    this.isBusy = true;
    try {
      observe();
      return true;
    } catch (error) {
      this.stopped = typeof error === 'object' && error !== null && 'syscall' in error;
      if (this.stopped && existsSync(this.folder)) {
        process.emitWarning(`koexist trace stopped recording generators. ${String(error)}`);
      }
      return false;
    } finally {
      this.isBusy = false;
    }
  }
}
