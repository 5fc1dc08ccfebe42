/* eslint-disable @typescript-eslint/no-explicit-any -- as in Node's own types */
import type { EventEmitter } from 'node:events';

type Listener = (...args: any[]) => void;

interface Emitter {
  on(event: string | symbol, listener: Listener): this;
  once(event: string | symbol, listener: Listener): this;
  off(event: string | symbol, listener: Listener): this;
  addListener(event: string | symbol, listener: Listener): this;
  removeListener(event: string | symbol, listener: Listener): this;
  removeAllListeners(event?: string | symbol): this;
  listeners(event: string | symbol): Listener[];
  listenerCount(event: string | symbol): number;
  emit(event: string | symbol, ...args: any[]): boolean;
}

/** What an app would inherit, for a project that has no `@types/node` to inherit it from. */
export type EmitterFallback = [unknown] extends [EventEmitter] ? Emitter : object;
