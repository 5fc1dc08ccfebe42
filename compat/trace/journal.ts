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

/** `promises` is an array of nothing but promises and primitives. */
export type ValueKind =
  'promise' | 'promises' | 'thunk' | 'generator' | 'array' | 'object' | 'other';

/** Something that happened at a place. It holds nothing that came from a request. */
export interface Entry extends Place {
  /** A behaviour's id, `legacyMiddleware` or `toPromise`. */
  id: string;
  /** Where the middleware's function is written. */
  definition?: Place;
  /** What `toPromise` was given. */
  kind?: ValueKind;
}

export interface JournalHeader {
  version: number;
  pid: number;
  /** When the process started, in milliseconds since 1970. */
  started: number;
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

  constructor(folder: string) {
    this.descriptor = openSync(path.join(folder, randomBytes(8).toString('hex')), 'wx');
    this.append(JSON.stringify(header));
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
