// Copies the declarations for TypeScript 3.6 to 4.9. `typesVersions` and `exports` send those here.
// The rules rely on how tsc lays out a declaration. test/types/old runs real compilers on the result.

import { specifier, write } from './files.mjs';

const FOLDER = 'dist/old-types';

const withoutLabels = (tuple) => tuple.replace(/\w+(\??): ([^,\]]+)/g, '$2$1');

/** Each rule removes something that TypeScript 3.6 lacks. */
const SYNTAX = [
  [/^(import|export) (?:type )?(\{.*\})/gm, (line) => line.replace(/\btype (?=[\w{])/g, '')],
  [/^import type /gm, 'import '],
  [/^( +)get (\w+)\(\):/gm, '$1$2:'],
  [/^ +set \w+\(.*\n/gm, ''],
  [/(?<=: )asserts \w+/g, 'void'],
  [/(?<== )\[\w+\??: .*\]/g, withoutLabels],
  [/ \{\n +\[key: PropertyKey\]: any;/g, ', Record<PropertyKey, any> {'],
  [/ in (keyof \w+) as Exclude<\w+,/g, ' in Exclude<$1,'],
  [/\bAwaited<(\w+)>/g, '($1 extends PromiseLike<infer Value> ? Value : $1)'],
  // Merged with a function, the class would lose its base class. So there it needs `new`.
  [/^\/\*\*.*\ndeclare function Application.*\n/m, ''],
];

// In those years @types/koa changed what code may do: `ctx.query` and `ctx.body` were `any` until
// 2021, for one. No single type suits code from before and after, so the app's own copy decides.
const STOCK = `// @ts-ignore
import Koa = require('@types/koa');
type IfInstalled<Then, Else> = [unknown] extends [Koa.Request] ? Else : Then;
type Prefer<Own, Stock> = IfInstalled<{ [Key in keyof Own]: Key extends keyof Stock ? Stock[Key] : Own[Key] }, Own>;
export type Request<Own> = Prefer<Own, Koa.Request>;
export type Response<Own> = Prefer<Own, Koa.Response>;
export type Member<Key extends keyof Koa.Context, Own> = IfInstalled<Koa.Context[Key], Own>;
/** \`BaseContext\` took any member up to @types/koa 2.0.49. */
export type AnyMember = IfInstalled<string extends keyof Koa.BaseContext ? Record<string, any> : {}, {}>;
export {};
`;

/** Each rule has a member take its type from the app's @types/koa, or suit all releases of it. */
const MEMBERS = [
  [/(?<=extends .*)\b(Request|Response)(Aliases|Members)\b/g, 'stock.$1<$&>'],
  [/^( +)(assert|cookies|accept): (Assert|Cookies|Accepts);/gm, "$1$2: stock.Member<'$2', $3>;"],
  [/interface BaseContext extends /, '$&stock.AnyMember, '],
  [/(?<=callback\(\): .* => )Promise<void>/, 'any'],
];

const apply = (rules, text) => rules.reduce((result, rule) => result.replace(...rule), text);

/** Takes the text of each declaration file in dist/, by its name. */
export function writeOldTypes(declarations) {
  const stock = `${FOLDER}/stock`;
  write(`${stock}.d.ts`, STOCK);
  for (const [source, text] of declarations) {
    const file = source.replace('dist', FOLDER);
    const plain = apply(SYNTAX, text);
    const fitted = apply(MEMBERS, plain);
    const imports = fitted === plain ? '' : `import * as stock from '${specifier(file, stock)}';\n`;
    write(file, fitted + imports);
  }
}
