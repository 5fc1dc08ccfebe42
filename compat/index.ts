export { compose } from './adapter/compose';
export { convert, legacy, modern } from './adapter/convert';
export { toPromise, type Yielded } from './adapter/drive';
export { mixed } from './adapter/adapt';
export type {
  AnyMiddleware,
  DualMiddleware,
  LegacyMiddleware,
  LegacyNext,
  ModernMiddleware,
  Next,
} from './types';
