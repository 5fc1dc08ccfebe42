import fs from 'node:fs';
import path from 'node:path';
import { types } from 'node:util';
import type { BehaviourId } from '../behaviours';
import { Culprits } from './culprits';
import type { Recorder } from './events';
import { withoutShift } from './generators/sources';
import { Journal, JOURNAL_VERSION, type Entry, type Place } from './journal';
import { realGlobal, Scripts } from './scripts';
import { currentFrames, framesOf } from './stack';
import { kindAt } from './value-kinds';

const { existsSync } = fs;

const INSTALLED = /[\\/]node_modules[\\/]/;

/** Packages that only pass a call on, so that the place to report is their caller. */
const PLUMBING = /[\\/]node_modules[\\/](co|delegates|http-errors|koa-convert|cookies)[\\/]/;

/** What is known of one function. It is dropped with the function. */
interface Middleware {
  legacy: boolean;
  definition?: Place;
  /** Registrations that are not in the journal, as the function's style is not known yet. */
  waiting: Map<string, { place: Place; count: number }>;
  /** Stands in for a registration until one is seen. */
  standIn?: Entry;
}

class PlaceRecorder implements Recorder {
  /** The folders of each copy of the library in this process. */
  private readonly ownFolders = new Set([path.join(__dirname, path.sep)]);
  private readonly middleware = new WeakMap<object, Middleware>();
  private readonly culprits = new Culprits();
  private readonly scripts = new Scripts();
  private journal?: Journal;
  private firstRegistration?: Place;
  private stopped = false;
  isStyleDeclared = false;

  constructor(private readonly folder: string) {}

  /** A copy of the library has loaded. Even an empty journal tells the command that much. */
  attach(library: string): this {
    for (const name of ['lib', 'compat', 'vendor'])
      this.ownFolders.add(path.join(library, name, path.sep));
    // The build moves code to these two.
    for (const name of ['../lib/application.js', 'runtime.js'])
      this.ownFolders.add(path.join(library, name));
    this.safely(() => {
      this.journal ??= new Journal(this.folder);
      this.scripts.watch();
    });
    return this;
  }

  /** `through` is the folder of a router, whose frames are not the place either. */
  registered(fn: object, through?: string): void {
    this.safely(() => {
      const place = this.caller(currentFrames(), through);
      if (!place) return;
      if (!through) this.firstRegistration ??= place;
      const known = this.about(fn);
      const key = JSON.stringify(place);
      known.waiting.set(key, { place, count: (known.waiting.get(key)?.count ?? 0) + 1 });
      if (known.legacy) this.writeRegistrations(known);
    });
  }

  legacy(fn: object): void {
    this.safely(() => {
      const known = this.about(fn);
      if (known.legacy) return;
      known.legacy = true;
      known.definition = this.definitionOf(fn);
      if (known.waiting.size > 0) return this.writeRegistrations(known);

      const place = known.definition ?? this.original(this.caller(currentFrames()));
      if (!place) return;
      known.standIn = { id: 'legacyMiddleware', ...place, definition: known.definition };
      this.journal?.add(known.standIn);
    });
  }

  running(
    fn: object,
    ctx: unknown,
    run: () => Promise<unknown>,
    declared?: string,
  ): Promise<unknown> {
    const outer = this.isStyleDeclared;
    this.isStyleDeclared = declared !== undefined;
    try {
      return this.culprits.watch(fn, ctx, run);
    } finally {
      this.isStyleDeclared = outer;
    }
  }

  differs(id: BehaviourId, origin?: unknown): void {
    this.safely(() => {
      const place =
        (origin === undefined ? undefined : this.placeOf(origin)) ??
        this.original(this.caller(currentFrames()) ?? this.firstRegistration);
      if (place) this.journal?.add({ id, ...place });
    });
  }

  received(value: unknown): void {
    this.safely(() => {
      const place = this.original(this.caller(currentFrames()));
      if (place) this.journal?.add({ id: 'toPromise', ...place, kind: kindAt(place.file, value) });
    });
  }

  isLibrary(file: string): boolean {
    return [...this.ownFolders].some((folder) => file.startsWith(folder));
  }

  private about(fn: object): Middleware {
    if (!this.middleware.has(fn)) this.middleware.set(fn, { legacy: false, waiting: new Map() });
    return this.middleware.get(fn)!;
  }

  private writeRegistrations(known: Middleware): void {
    const { definition, standIn, waiting } = known;
    for (const { place, count } of waiting.values()) {
      const entry = { id: 'legacyMiddleware', ...this.scripts.original(place), definition };
      this.journal?.add(entry, count);
    }
    waiting.clear();
    if (standIn) this.journal?.add(standIn, -1);
    known.standIn = undefined;
  }

  /** Where an error was made, unless that was in a library that the middleware only called. */
  private placeOf(origin: unknown): Place | undefined {
    const made = types.isNativeError(origin) ? this.madeAt(origin) : undefined;
    const culprit = this.culprits.of(origin);
    if (!culprit || (made && !INSTALLED.test(made.file))) return made;
    return (this.about(culprit).definition ??= this.definitionOf(culprit)) ?? made;
  }

  private definitionOf(fn: object): Place | undefined {
    const written = this.scripts.locate((fn as { wrappedMethod?: object }).wrappedMethod ?? fn);
    return written && !this.isOwn(written) ? this.scripts.original(written) : undefined;
  }

  private madeAt(origin: Error): Place | undefined {
    const place = this.caller(framesOf(origin));
    if (!place || !existsSync(place.file)) return undefined;
    const mapped = this.original(place);
    // A tool that compiles a file in memory also maps stacks, so the place is mapped already.
    return mapped?.file === place.file ? withoutShift(place) : mapped;
  }

  private original(place: Place | undefined): Place | undefined {
    return place && this.scripts.original(place);
  }

  private caller(frames: Place[], through?: string): Place | undefined {
    return frames.find(
      (frame) => !this.isOwn(frame) && !(through && frame.file.startsWith(through)),
    );
  }

  private isOwn({ file }: Place): boolean {
    return PLUMBING.test(file) || this.isLibrary(file);
  }

  /** A fault of the recorder's must not become a fault of the app's. */
  private safely(record: () => unknown): void {
    if (this.stopped) return;
    try {
      record();
    } catch (error) {
      // A full disk does not mend itself, but the next value or stack may well be readable.
      this.stopped = typeof error === 'object' && error !== null && 'syscall' in error;
      // With the folder gone, the trace is over and this process has outlived it.
      if (this.stopped && existsSync(this.folder)) {
        process.emitWarning(`koexist trace stopped recording this process. ${String(error)}`);
      }
    }
  }
}

/** One recorder a thread, though the command and the app may each have a copy of the library. */
export function sharedRecorder(): PlaceRecorder {
  const key = Symbol.for(`koexist.recorder.${JOURNAL_VERSION}`);
  const recorder = (realGlobal[key] ??= new PlaceRecorder(process.env.KOEXIST_TRACE ?? ''));
  return recorder as PlaceRecorder;
}

/** The recorder, as this copy of the library uses it. */
export function startRecording(): Recorder {
  return sharedRecorder().attach(path.join(__dirname, '../..'));
}
