export { compose } from './adapter/compose';
export { convert, legacy, modern } from './adapter/convert';
export { toPromise, type Yielded } from './adapter/drive';
export { mixed } from './adapter/mixed';
export type {
  AnyMiddleware,
  DualMiddleware,
  LegacyMiddleware,
  LegacyNext,
  ModernMiddleware,
  Next,
} from './types';
