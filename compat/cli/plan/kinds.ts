/** What to call one finding of a kind, and several if that differs. */
export type Title = readonly [one: string, many?: string];

/** What fails as the project is installed today. */
export const BROKEN = {
  peerConflict: ['peer range that fails the install', 'peer ranges that fail the install'],
  refusedRouter: [
    'use of a router that its version refuses',
    'uses of a router that its version refuses',
  ],
  refusedPath: ['path that the router refuses', 'paths that the router refuses'],
  droppedGenerator: ['generator that nothing will run', 'generators that nothing will run'],
  misplacedAsync: ['async middleware where only generators run'],
} as const satisfies Record<string, Title>;

/** What can be found in code, besides the behaviours, in the order in which to tackle it. */
export const KINDS = {
  callWithoutNew: ['koa() without new'],
  generatorMiddleware: ['generator middleware'],
  generatorHandler: ['generator route handler', 'generator route handlers'],
  generatorHelper: ['generator helper', 'generator helpers'],
  generatorTest: ['generator test or hook', 'generator tests and hooks'],
  co: ['use of co', 'uses of co'],
  needlessWrapper: ['wrapper that is no longer needed', 'wrappers that are no longer needed'],
  legacySignature: ['other middleware that takes next first'],
  secondArgument: [
    'generator whose second argument is unclear',
    'generators whose second argument is unclear',
  ],
  unusedParameter: [
    'handler that a minifier would change',
    'handlers that a minifier would change',
  ],
  contextThis: ['this as the context in async middleware'],
  koexistImport: ['import that stock Koa lacks', 'imports that stock Koa lacks'],
} as const satisfies Record<string, Title>;

export type Kind = keyof typeof KINDS;

export function isBroken({ id }: { id: string }): boolean {
  return Object.hasOwn(BROKEN, id);
}

export function titleFor([one, many = one]: Title, count: number): string {
  return count === 1 ? one : many;
}
