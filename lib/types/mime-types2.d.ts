/** mime-types 2, under the alias that package.json gives it. */
declare module 'mime-types2' {
  export * from 'mime-types';
}
