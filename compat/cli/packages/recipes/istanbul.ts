import path from 'node:path';
import { isRecord } from '../../project/stored-file';
import type { Recipe } from '../recipe';
import { asNyc } from './istanbul-commands';

const WITH_COMMANDS = [
  'Makefile',
  '.travis.yml',
  'appveyor.yml',
  'circle.yml',
  '.circleci/config.yml',
  '.gitlab-ci.yml',
];

/** istanbul 0.4 cannot parse `async`. It says so, and leaves the file out of the coverage. */
export const recipe: Recipe = {
  isFirst: true,
  appliesTo: ({ major }) => major === 0,
  apply(work) {
    const convert = (text: string, file: string): string =>
      asNyc(text, (note) => work.differs(note, { path: path.join(work.root, file), line: 1 }));

    const { scripts } = work.manifest.fields;
    for (const [name, command] of Object.entries(isRecord(scripts) ? scripts : {})) {
      (scripts as Record<string, string>)[name] = convert(String(command), 'package.json');
    }
    for (const file of WITH_COMMANDS) {
      const text = work.read(file);
      if (text !== undefined) work.write(file, convert(text, file));
    }
    if (work.read('.istanbul.yml') !== undefined) {
      const at = { path: path.join(work.root, '.istanbul.yml'), line: 1 };
      work.differs('nyc does not read this file. Move its settings to .nycrc.yml.', at);
    }
    const ignored = work.read('.gitignore');
    if (ignored !== undefined && !ignored.includes('.nyc_output')) {
      const lineEnd = ignored.includes('\r\n') ? '\r\n' : '\n';
      work.write('.gitignore', `${ignored.trimEnd()}${lineEnd}.nyc_output${lineEnd}`);
    }

    const [user] = work.importers();
    work.manifest.add('nyc', '^17.1.0', work.manifest.sectionOf(work.from.alias));
    if (!user) return work.manifest.remove(work.from.alias);
    const text = `${work.from.alias} stays, since this file imports it. It cannot parse async functions.`;
    work.differs(text, { path: user.path, line: 1 });
  },
};
