import { isStatement, traverseFast } from '@babel/types';
import type { Edit } from '../plan/edits';
import { ParseError, parseText } from '../project/parse';
import { UserError } from '../user-error';
import { aliasesOfThis, removeAliases } from './aliases';
import { Editor } from './editor';
import { Imports, type ImportOptions } from './imports';
import { capitalise } from './new-koa';
import { removeIfUnused } from './unused-imports';
import { Walk } from './walk';

/** The file's text with the edits made. Throws rather than give text that does not parse. */
export function rewriteFile(
  path: string,
  text: string,
  edits: Edit[],
  options: ImportOptions,
): string {
  const imports = new Imports(open(path, text), options);
  const aliases = aliasesOfThis(imports.editor);
  const walk = new Walk(edits, imports);
  walk.visit(imports.editor.ast.program);
  imports.addMissing();

  let editor = reopen(path, imports.editor);
  const tidy = (change: () => void): void => {
    change();
    editor = reopen(path, editor);
  };
  if (aliases.size > 0) tidy(() => removeAliases(aliases, editor));
  for (const name of walk.constructions.classes) tidy(() => capitalise(name, editor));
  for (const name of imports.released) tidy(() => removeIfUnused(name, editor));
  return editor.text;
}

/** Parses the edited text, and sees to it that no two statements have become one. */
function reopen(path: string, editor: Editor): Editor {
  const edited = open(path, editor.toString());
  if (countStatements(edited) === countStatements(editor) + editor.statementsAdded) return edited;
  throw wentWrong(`${path} would have joined two statements.`);
}

function countStatements({ ast }: Editor): number {
  let count = 0;
  traverseFast(ast.program, (node) => {
    if (isStatement(node) && !/^(Empty|Block)Statement$/.test(node.type)) count++;
  });
  return count;
}

function open(path: string, text: string): Editor {
  try {
    return new Editor(text, parseText(text, path), /\.[cm]?tsx?$/.test(path));
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw wentWrong(`${path} went wrong near line ${error.line}. ${error.message}`);
  }
}

function wentWrong(how: string): UserError {
  return new UserError(
    `Rewriting ${how} No file was changed. ` +
      'This is a fault in koexist: rewrite that code by hand, or name other paths.',
  );
}
