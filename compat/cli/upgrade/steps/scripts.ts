import path from 'node:path';
import { remember } from '../../collections';
import { ParseError } from '../../project/parse';
import { Script } from '../../rewrite/script';
import type { Draft } from '../draft';
import { textOf } from '../old-parsers';

const SOURCE = /\.([cm]?[jt]s|[jt]sx|es6)$|(^|[\\/])[^.\\/]+$/i;

/** The source files that a step has opened, whose edits go into the draft together. */
export class Scripts {
  private readonly opened = new Map<string, Script>();

  constructor(private readonly draft: Draft) {}

  at(file: string): Script {
    const { draft } = this;
    return remember(
      this.opened,
      file,
      () => new Script(file, draft.read(file)!, draft.packages.isModule(file)),
    );
  }

  /** Those whose text matches, less any that cannot be parsed, which the analysis reports. */
  matching(pattern: RegExp, files = this.draft.scope.targets): Script[] {
    return files.flatMap((file) => {
      try {
        return SOURCE.test(file) && this.draft.read(file)?.match(pattern) ? this.at(file) : [];
      } catch (error) {
        if (error instanceof ParseError) return [];
        throw error;
      }
    });
  }

  /** Says whether anything changed. */
  save(): boolean {
    const edited = [...this.opened.values()]
      .map((script) => ({
        file: script.path,
        text: textOf(script, path.dirname(script.path), this.draft.packages),
      }))
      .filter(({ file, text }) => text !== this.draft.read(file));
    for (const { file, text } of edited) this.draft.write(file, text);
    this.opened.clear();
    return edited.length > 0;
  }
}
