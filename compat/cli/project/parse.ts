import { parse, type ParserOptions, type ParserPlugin } from '@babel/parser';
import { VISITOR_KEYS, type File, type Node } from '@babel/types';

/** Levels of the syntax tree. A deeper one could overflow the stack of whatever walks it. */
export const MAX_DEPTH = 400;

/** Text that is not a program, or not one that the command can work on. */
export class ParseError extends Error {
  override name = 'ParseError';

  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

interface BabelError extends SyntaxError {
  pos: number;
  loc: { line: number };
}

const OPTIONS: ParserOptions = {
  // CommonJS wraps a file in a function.
  allowReturnOutsideFunction: true,
  allowNewTargetOutsideFunction: true,
  allowUndeclaredExports: true,
  attachComment: false,
};

const PROPOSALS: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'deprecatedImportAssert',
  'explicitResourceManagement',
  'exportDefaultFrom',
];

/** Parses any dialect that the file's name allows. Throws a `ParseError`. */
export function parseText(text: string, path: string): File {
  let furthest: BabelError | undefined;
  for (const options of readings(text, path)) {
    let ast: File;
    try {
      ast = parse(text, options);
    } catch (error) {
      if (error instanceof RangeError) throw tooDeep(1);
      if (!isBabelError(error)) throw error;
      // The reading that got furthest is the one that the author meant.
      if (!furthest || error.pos > furthest.pos) furthest = error;
      continue;
    }
    checkDepth(ast);
    return ast;
  }
  const reason = furthest!.message.replace(/\.? \(\d+:\d+\)$/, '');
  throw new ParseError(`It does not parse: ${reason}.`, furthest!.loc.line);
}

/** The likeliest comes first, so that nearly every file is parsed once. */
function readings(text: string, path: string): ParserOptions[] {
  const sourceTypes: ParserOptions['sourceType'][] = /\.m[jt]s$/i.test(path)
    ? ['module']
    : /^\s*(import|export)\b/m.test(text)
      ? ['unambiguous', 'script']
      : ['script', 'module'];
  return dialects(path).flatMap((plugins) =>
    sourceTypes.map((sourceType) => ({
      ...OPTIONS,
      sourceType,
      plugins: [...plugins, ...PROPOSALS],
    })),
  );
}

function dialects(path: string): ParserPlugin[][] {
  if (/\.[cm]?tsx?$/i.test(path)) {
    // In a .ts file, `<T>value` is a cast.
    const base: ParserPlugin[] = /x$/i.test(path) ? ['typescript', 'jsx'] : ['typescript'];
    return [
      [...base, 'decorators-legacy'],
      [...base, 'decorators'],
    ];
  }
  return [
    ['jsx', 'decorators'],
    ['jsx', 'flow', 'decorators-legacy', 'functionBind'],
  ];
}

function checkDepth(ast: File): void {
  let level: Node[] = [ast.program];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw tooDeep(level[0]!.loc?.start.line ?? 1);
    const below: Node[] = [];
    for (const node of level) {
      for (const key of VISITOR_KEYS[node.type] ?? []) {
        const value = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
        if (!Array.isArray(value)) {
          if (value) below.push(value);
        } else for (const child of value) if (child) below.push(child);
      }
    }
    level = below;
  }
}

function tooDeep(line: number): ParseError {
  return new ParseError(`It nests deeper than the limit of ${MAX_DEPTH} levels.`, line);
}

function isBabelError(error: unknown): error is BabelError {
  return error instanceof SyntaxError && 'loc' in error;
}
