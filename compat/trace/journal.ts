import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

// Taken now, because the traced tests may stub them later.
const { openSync, writeSync } = fs;

export const JOURNAL_VERSION = 1;
export const COUNT_WIDTH = 16;

export interface Place {
  /** Absolute. */
  file: string;
  line: number;
  /** From 0. */
  column: number;
}

export type ValueKind =
  | 'promise'
  /** An array of nothing but promises and primitives. */
  | 'promises'
  /** A promise of a library's own class. */
  | 'thenable'
  /** A promise that a test made, or an array with one. */
  | 'double'
  | 'thunk'
  /** What a generator of the project gave, when it was called right there. */
  | 'own'
  | 'generator'
  | 'array'
  | 'object'
  | 'other'
  /** Not what a `yield*` was given, but what it gave back. */
  | 'thenableResult';

/** One way in which a generator was used. */
export type Way =
  | 'middleware'
  | 'param'
  /** Its call was the operand of a `yield`, of a `yield*`, or one of several. */
  | 'yielded'
  | 'delegated'
  | 'parallel'
  /** `co`, `co.wrap` or `toPromise` ran it. */
  | 'co'
  /** It was yielded without a call. */
  | 'uncalled'
  /** It was given a `next` or another generator object, and not as a plain handler. */
  | 'lent'
  /** Its generator object was kept for later. */
  | 'held'
  | 'stepped'
  /** A package called it, or took its steps. */
  | 'library'
  /** Code looked at its type or its text. */
  | 'inspected'
  | 'unknown';

/** Something that happened at a place. It holds nothing that came from a request. */
export interface Entry extends Place {
  /** A behaviour's id, `legacyMiddleware`, `toPromise`, `yield` or `generator`. */
  id: string;
  /** Where the middleware's function is written. */
  definition?: Place;
  /** What `toPromise` or a `yield` was given. */
  kind?: ValueKind;
  way?: Way;
  /** The yield that took a generator's result. */
  at?: Place;
}

export interface JournalHeader {
  version: number;
  pid: number;
  /** When the process started, in milliseconds since 1970. */
  started: number;
  /** Generators are watched whether or not the process loads koexist. */
  isOfGenerators?: boolean;
}

const header: JournalHeader = {
  version: JOURNAL_VERSION,
  pid: process.pid,
  started: Date.now() - process.uptime() * 1000,
};

/**
 * One thread's counts: a header line, then a line an entry. Each line starts with a count of fixed
 * width that is overwritten in place, so the file is complete at every moment. That is why no
 * signal or exit handler is needed, either of which would change how the process ends.
 */
export class Journal {
  private readonly slots = new Map<string, { offset: number; count: number }>();
  private readonly descriptor: number;
  private size = 0;

  constructor(folder: string, marks?: Pick<JournalHeader, 'isOfGenerators'>) {
    this.descriptor = openSync(path.join(folder, randomBytes(8).toString('hex')), 'wx');
    this.append(JSON.stringify({ ...header, ...marks }));
  }

  add(entry: Entry, amount = 1): void {
    const json = JSON.stringify(entry);
    const slot = this.slots.get(json);
    if (slot) {
      slot.count += amount;
      writeSync(this.descriptor, padded(slot.count), slot.offset);
    } else {
      this.slots.set(json, { offset: this.size, count: amount });
      this.append(padded(amount) + json);
    }
  }

  private append(line: string): void {
    this.size += writeSync(this.descriptor, `${line}\n`, this.size);
  }
}

function padded(count: number): string {
  return String(count).padEnd(COUNT_WIDTH);
}
