import type HttpErrors from 'http-errors';
import type { Version } from '../../compat/behaviours';
import { lazy } from '../../compat/lazy';
import { trace } from '../../compat/trace';
import { httpErrors } from '../libraries';

const library = lazy((): typeof HttpErrors => {
  const { HttpError } = httpErrors();
  // As on Koa 3, `instanceof HttpError` holds for errors from other copies of the library.
  Object.defineProperty(HttpError, Symbol.hasInstance, {
    configurable: true,
    value(this: { prototype: object }, value: HttpErrors.HttpError): boolean {
      if (Object.prototype.isPrototypeOf.call(this.prototype, value)) return true;
      if (this !== HttpError || !(value instanceof Error)) return false;
      const { expose, status, statusCode } = value;
      return typeof expose === 'boolean' && typeof status === 'number' && status === statusCode;
    },
  });
  return httpErrors();
});

/** What the package exports beside the application, as properties that load it when first read. */
export const httpErrorExports: PropertyDescriptorMap = {
  createHttpError: exported('createHttpError', library),
  HttpError: exported('HttpError', () => library().HttpError),
  isHttpError: exported('isHttpError', () => library().isHttpError),
};

function exported(name: string, get: () => unknown): PropertyDescriptor {
  const open = { enumerable: true, configurable: true };
  return {
    ...open,
    get,
    set(this: object, value: unknown): void {
      Object.defineProperty(this, name, { ...open, writable: true, value });
    },
  };
}

/** The error for `ctx.throw(...args)`. */
export function createError(args: unknown[], version: Version): Error {
  if (version === 3) return library()(...(args as [number]));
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
  if (at === -1) return library()(...(details as string[]));

  // The later of a status and an error that has one of its own wins.
  const status = args[at] as number;
  for (const arg of args.slice(0, at)) if (arg instanceof Error) Reflect.set(arg, 'status', status);
  return library()(status, ...(details as string[]));
}
