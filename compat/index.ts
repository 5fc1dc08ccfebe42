export { compose } from './compose';
export { convert, legacy, modern } from './convert';
export { toPromise, type Yielded } from './drive';
export { mixed } from './routers';
export type {
  AnyMiddleware,
  DualMiddleware,
  LegacyMiddleware,
  LegacyNext,
  ModernMiddleware,
  Next,
} from './types';
