/** What can be found in code, besides the behaviours, in the order in which to tackle it. */
export const KINDS = {
  callWithoutNew: 'koa() without new',
  generatorMiddleware: 'generator middleware',
  generatorHandler: 'generator route handlers',
  generatorHelper: 'generator helpers',
  generatorTest: 'generator tests and hooks',
  co: 'uses of co',
  needlessWrapper: 'wrappers that are no longer needed',
  legacySignature: 'other middleware that takes next first',
  unusedParameter: 'handlers that a minifier would change',
  contextThis: 'this as the context in async middleware',
  koexistImport: 'imports that stock Koa lacks',
} as const;

export type Kind = keyof typeof KINDS;
