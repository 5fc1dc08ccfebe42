import type { Callable } from './types';

/** What a function's own text shows. */
export interface Signature {
  /** A rest parameter is `...`, and a destructuring one is `{` or `[`. */
  params: string[];
  isArrow: boolean;
  /** An arrow's expression is given as a `return` statement. */
  body: string;
}

const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\/\/.*|(['"`])(?:\\[^]|[^\\])*?\1/y;
const BARE_ARROW = /^(?:async\s+)?([\p{ID_Continue}$]+)\s*=>/u;
const PARAM_NAME = /^\s*([\p{ID_Continue}$]+|\.\.\.|[{[])/u;

/** Reads `fn`'s text. A bound or built-in function has none. */
export function signatureOf(fn: Callable): Signature | undefined {
  const source = Function.prototype.toString.call(fn);
  if (/\[native code\]\s*\}$/.test(source)) return undefined;

  const bare = BARE_ARROW.exec(source);
  if (bare) return arrow([bare[1]!], source.slice(bare[0].length));

  const [params, rest] = splitParams(source);
  const fatArrow = /^\s*=>/.exec(rest);
  if (fatArrow) return arrow(params, rest.slice(fatArrow[0].length));
  return { params, isArrow: false, body: rest };
}

function arrow(params: string[], text: string): Signature {
  const body = text.trimStart();
  return { params, isArrow: true, body: body.startsWith('{') ? body : `return ${body}` };
}

/** The names in the first parentheses, and the text after those. */
function splitParams(source: string): [params: string[], rest: string] {
  const params: string[] = [];
  let current = '';
  let depth = 0;
  let at = 0;
  while (at < source.length) {
    COMMENT_OR_STRING.lastIndex = at;
    if (COMMENT_OR_STRING.test(source)) {
      at = COMMENT_OR_STRING.lastIndex;
      continue;
    }
    const char = source[at++]!;
    if (depth === 0) {
      if (char === '(') depth = 1;
    } else if (depth === 1 && (char === ',' || char === ')')) {
      const name = PARAM_NAME.exec(current)?.[1];
      if (name) params.push(name);
      if (char === ')') break;
      current = '';
    } else {
      if ('([{'.includes(char)) depth++;
      else if (')]}'.includes(char)) depth--;
      current += char;
    }
  }
  return [params, source.slice(at)];
}
