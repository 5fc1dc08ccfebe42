import type { File } from '@babel/types';

/** A file that was read, decoded and parsed. */
export interface SourceFile {
  /** Absolute. */
  path: string;
  /** Without a BOM, and with its own line ends. The offsets in `ast` index this. */
  text: string;
  ast: File;
  /** The bytes to save for an edited `text`, in the file's own encoding and with its BOM. */
  encode(text: string): Buffer;
}

export interface Rewritten extends Pick<SourceFile, 'path' | 'encode'> {
  before: string;
  after: string;
}

/** Why a file could not be read. The rest of the project goes on without it. */
export interface FileProblem {
  /** Absolute. */
  path: string;
  line: number;
  message: string;
}

/** One thing that stands between an app and stock Koa 3. */
export interface Finding {
  /** A behaviour's id, or one of the ids for code. */
  id: string;
  /** Absolute. */
  path: string;
  line: number;
  /** From 1. Nothing where only the line is known. */
  column?: number;
  /** What was found, such as a function's name. It stays the same when code moves in its file. */
  subject: string;
  /** One line. */
  fix: string;
  /** Whether `koexist migrate` makes the fix. */
  automatic: boolean;
  /** Why it does not. One line. */
  reason?: string;
}

/** What reading a project's code shows. */
export interface Survey {
  findings: Finding[];
  problems: FileProblem[];
  /** Middleware and route handlers, by style. */
  middleware: { legacy: number; modern: number };
}
