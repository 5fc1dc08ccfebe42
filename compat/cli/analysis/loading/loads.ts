import type { Cell, Flow } from '../flow/cell';
import type { Exit, Place } from '../flow/value';
import { Text, type Recipient } from './text';

interface Loading {
  /** The strings that name what is loaded. */
  path: Cell;
  place: Place;
  /** Completes "It …", for what cannot be followed. */
  how: string;
}

/** `require` or `import()` of a computed path. */
export interface Required extends Loading {
  kind: 'require';
  result: Cell;
  /** Another module's `require`, whose folder is not known. */
  isBorrowed?: boolean;
  /** The result is dropped, or one property is read from it. */
  isOnlyRead?: boolean;
  /** What the names in the code say that it loads. */
  subject?: 'settings' | 'package';
  /** Is shown the inside of each module that it may mean. */
  open?(insides: Insides): void;
}

/** What a test can reach in a module that it loads with doubles. */
export interface Insides {
  /** Its top-level variables, if those are kept. */
  variables(): ReadonlyMap<string, Cell>;
  /** Lets `double` stand for what the module imports by this name. */
  replace(specifier: string, double: Cell): void;
}

/** A loader that gives each file of a folder as a property of `result`. */
export interface Listed extends Loading {
  kind: 'folder';
  result: Cell;
  isDeep: boolean;
  /** Each property is named after its file. */
  keepsNames: boolean;
}

/** A file or folder that code out of sight may load. */
export interface Handed extends Loading {
  kind: 'handed';
  /** The code is known to load it, so that a path of which nothing is known may be any. */
  isCertain: boolean;
  /** Its name suggests that it does, so that a path which only starts with a folder counts. */
  isLikely?: boolean;
  /** Asked once values have flowed. */
  applies?(): boolean;
}

export type Load = Required | Listed | Handed;

/** Packages that take a path for something other than running the app's code, by their names. */
const NOT_A_LOADER = new RegExp(
  '(^|[-/@])(static|serve|send|favicon|assets?|views?|render|templates?|ejs|pug|jade|hbs|handlebars|' +
    'swig|nunjucks|less|sass|stylus|i18n|locales?|body|multer|upload|fs|mz|mkdirp|rimraf|del|glob|' +
    'path|watch|chokidar|json|ya?ml|dotenv|n?conf|config|winston|bunyan|log4js|logger|debug|gulp|grunt|webpack|' +
    'browserify|rollup|esbuild|babel|eslint|istanbul|nyc|mocha|jsdoc|lodash|underscore|supertest|' +
    'superagent|request|nock|chai|should)([-/.]|\\d*$)',
);

const LIKELY_LOADER = /koa|load|requ|quire|wire|rout|mount|plugin|inject|boot/;

/** Whether nothing in a package's name speaks against its loading the files that it is given. */
export function mayLoad(name: string): boolean {
  return !NOT_A_LOADER.test(name);
}

/** The places where modules are loaded by a path that only the flow can tell. */
export class Loads implements Recipient {
  readonly all: Load[] = [];

  constructor(private readonly flow: Flow) {}

  add(load: Load): void {
    this.all.push(load);
  }

  text(pieces: (string | Cell)[], join?: Text['join']): Text {
    return new Text(this, pieces, join);
  }

  /** A cell of one string. */
  of(pattern: string): Cell {
    return this.flow.of(this.text([pattern]));
  }

  handed(text: Text, { package: name, place }: Exit): void {
    if (!place || !mayLoad(name!)) return;
    const how = `may be loaded by ${name}, which is given its path`;
    const isLikely = LIKELY_LOADER.test(name!);
    this.add({ kind: 'handed', path: this.flow.of(text), place, how, isCertain: false, isLikely });
  }
}
