import createHttpError from 'http-errors';
import type { Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace';

const { HttpError, isHttpError } = createHttpError;

// As on Koa 3, `instanceof HttpError` holds for errors from other copies of the library.
Object.defineProperty(HttpError, Symbol.hasInstance, {
  configurable: true,
  value(this: { prototype: object }, value: createHttpError.HttpError): boolean {
    if (Object.prototype.isPrototypeOf.call(this.prototype, value)) return true;
    if (this !== HttpError || !(value instanceof Error)) return false;
    const { expose, status, statusCode } = value;
    return typeof expose === 'boolean' && typeof status === 'number' && status === statusCode;
  },
});

/** What the package exports beside the application. */
export const httpErrorExports: PropertyDescriptorMap = Object.getOwnPropertyDescriptors({
  createHttpError,
  HttpError,
  isHttpError,
});

/** The error for `ctx.throw(...args)`. */
export function createError(args: unknown[], version: Version): Error {
  if (args.some((arg) => typeof arg === 'object')) return createAs(version, args);
  // The library captures a stack twice, and that is most of what a refusal costs.
  const limit = Error.stackTraceLimit;
  let error: Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    error = createAs(version, args);
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
  Error.captureStackTrace(error, createError);
  return error;
}

function createAs(version: Version, args: unknown[]): Error {
  if (version === 3) return createHttpError(...(args as [number]));
  if (trace && !args.every(suitsKoa3)) trace.differs('throwArguments');
  return createLeniently(args);
}

function suitsKoa3(arg: unknown, index: number): boolean {
  return typeof arg === 'number' ? index === 0 : ['string', 'object'].includes(typeof arg);
}

/** Before Koa 3 the status may come anywhere, and an argument of no use is ignored. */
export function createLeniently(args: unknown[]): Error {
  const details = args.filter((arg) => typeof arg === 'string' || typeof arg === 'object');
  const at = args.map((arg) => typeof arg).lastIndexOf('number');
  if (at === -1) return createHttpError(...(details as string[]));

  // The later of a status and an error that has one of its own wins.
  const status = args[at] as number;
  for (const arg of args.slice(0, at)) if (arg instanceof Error) Reflect.set(arg, 'status', status);
  return createHttpError(status, ...(details as string[]));
}
