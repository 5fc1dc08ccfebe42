import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Rewritten } from '../model';
import { analyse, type Analysis, type Options } from '../plan/survey';
import { isSource } from '../project/discover';
import { decode } from '../project/encoding';
import { Manifest } from '../project/manifest';
import { Packages, type Planned } from '../project/packages';
import { parseText, readSource } from '../project/read';
import type { Scope } from '../project/scope';

export interface Change extends Rewritten {
  /** There is no such file yet. */
  isNew?: boolean;
}

/** The project as it would be with some changes, none of which is on the disk yet. */
export class Draft {
  private files = new Map<string, Change>();
  private analysed: Analysis | undefined = undefined;

  constructor(readonly scope: Scope) {}

  get changes(): Change[] {
    return [...this.files.values()].filter(({ before, after }) => before !== after);
  }

  /** What `analyse` and `rewriteProject` need, to see the changes. */
  get options(): Pick<Options, 'files' | 'targets' | 'read' | 'planned'> {
    const added = this.changes.filter((file) => file.isNew && isSource(file.path));
    const [files, targets] = [this.scope.files, this.scope.targets].map((paths) => [
      ...new Set([...paths, ...added.map((file) => file.path)]),
    ]) as [string[], string[]];
    const read: Options['read'] = (file) => {
      const changed = this.files.get(file);
      if (!changed) return readSource(file);
      return { ...changed, text: changed.after, ast: parseText(changed.after, file) };
    };
    return { files, targets, read, planned: this.planned() };
  }

  get packages(): Packages {
    return new Packages(this.planned());
  }

  /** It is kept until the next change. */
  get analysis(): Analysis {
    return (this.analysed ??= analyse(this.options));
  }

  /** Spares a second analysis of the draft as it is now. */
  keep(analysis: Analysis): void {
    this.analysed = analysis;
  }

  isChanged(file: string): boolean {
    const change = this.files.get(file);
    return change !== undefined && change.before !== change.after;
  }

  /** Nothing if there is no such file. */
  read(file: string): string | undefined {
    return this.files.get(file)?.after ?? (existsSync(file) ? onDisk(file).before : undefined);
  }

  write(file: string, after: string): void {
    if (after === this.read(file)) return;
    this.files.set(file, { ...(this.files.get(file) ?? onDisk(file)), after });
    this.analysed = undefined;
  }

  manifest(folder: string): Manifest {
    return new Manifest(this.read(path.join(folder, 'package.json')) ?? '{}\n');
  }

  writeManifest(folder: string, manifest: Manifest): void {
    this.write(path.join(folder, 'package.json'), manifest.toString());
  }

  /** A draft that starts as this one, and can be dropped. */
  copy(): Draft {
    const copy = new Draft(this.scope);
    copy.adopt(this);
    return copy;
  }

  adopt({ files, analysed }: Draft): void {
    this.files = new Map(files);
    this.analysed = analysed;
  }

  /** The dependencies whose ranges have changed, by the folder of their package.json. */
  planned(): Planned {
    const manifests = this.changes.filter((file) => path.basename(file.path) === 'package.json');
    return new Map(
      manifests.map(({ path: file, before, after }) => {
        const [old, now] = [before || '{}', after].map((text) => new Manifest(text).ranges);
        const names = [...old!.keys(), ...now!.keys()];
        const changed = names.filter((name) => old!.get(name) !== now!.get(name));
        return [path.dirname(file), new Map(changed.map((name) => [name, now!.get(name)]))];
      }),
    );
  }
}

function onDisk(file: string): Change {
  const isNew = !existsSync(file);
  const { text, encode } = decode(isNew ? Buffer.alloc(0) : readFileSync(file));
  return { path: file, before: text, after: text, encode, isNew };
}
