import path from 'node:path';
import { isWithin } from '../../../project/discover';
import type { Script } from '../../../rewrite/script';
import { styleOf } from '../../../rewrite/style';
import type { Work } from '../../recipe';
import { isOwn } from '../containers';
import type { Habit } from './habits';
import { OVERRIDE, sourcesFor } from './sources';
import type { Usage } from './usage';

interface Contents {
  /** The package that it imports. */
  name: string;
  major: number;
  habits: Set<Habit>;
}

const TEST = /(^|[\\/])(tests?|specs?|__tests__)[\\/]|\.(test|spec)\./;

/** Gives the app a module that makes its routers, and imports that in the place of koa-router. */
export function addModule(work: Work, usage: Usage, contents: Contents): void {
  const importers = work.importers();
  const ofApp = importers.filter((script) => !isTest(work, script));
  const models = ofApp.length > 0 ? ofApp : importers;
  const isModule = models.every((script) => script.isModule);
  const [model] = models as [Script];
  const extension = path.extname(model.path).replace(/x$/, '');
  const stem = path.join(folderFor(work, models), 'create-router');
  let file = stem + extension;
  for (let count = 2; work.read(file) !== undefined; count++) file = `${stem}-${count}${extension}`;

  for (const script of importers) {
    for (const imported of script.importsOf(work.from.alias)) {
      if (imported.subpath) {
        const text = `${work.from.alias}/${imported.subpath} is imported. Import only the package, and upgrade again.`;
        work.refuse(text, script.spotOf(imported.node));
      }
      script.redirect(imported, specifierOf(file, script));
    }
  }
  const hasUrl = Boolean(usage.find(/Router\.url\(/));
  work.write(file, styled(textOf(contents, { isModule, hasUrl, extension }), model));

  const name = path.relative(work.root, file).replaceAll(path.sep, '/');
  const { files } = work.manifest.fields;
  if (Array.isArray(files) && !name.includes('/')) files.push(name);
  work.differs(
    `${name} is new. It keeps what koa-router did unasked (${[...contents.habits].join(', ')}).`,
  );
}

/** It goes beside the app, since a loader may take each file among the routes for one of them. */
function folderFor(work: Work, importers: Script[]): string {
  const apps = work
    .facts()
    .apps.map(({ call }) => call.site)
    .filter((site) => isOwn(work, site));
  const files = [
    ...importers,
    ...apps.filter((site) => isTest(work, site) === isTest(work, importers[0]!)),
  ];
  let folder = path.dirname(importers[0]!.path);
  while (!files.every((file) => isWithin(folder, file.path))) folder = path.dirname(folder);
  return folder;
}

function isTest({ root }: Work, file: { path: string }): boolean {
  return TEST.test(path.relative(root, file.path));
}

function specifierOf(file: string, { path: from, isModule }: Script): string {
  const relative = path.relative(path.dirname(from), file).replaceAll(path.sep, '/');
  const compiled = relative.replace(/ts$/, 'js');
  const name = isModule && compiled === relative ? relative : compiled.replace(/\.js$/, '');
  return name.startsWith('../') ? name : `./${name}`;
}

function textOf(
  { name, major, habits }: Contents,
  { isModule, hasUrl, extension }: { isModule: boolean; hasUrl: boolean; extension: string },
): string {
  const sources = sourcesFor(major);
  const calls = [...habits].filter((habit) => habit !== 'trimPrefix');
  const options = habits.has('trimPrefix') ? 'trimPrefix(options)' : 'options';
  const parts = [
    extension.endsWith('ts') && '// @ts-nocheck',
    !isModule && "'use strict';",
    isModule ? `import Router from '${name}';` : `const Router = require('${name}');`,
    [
      '// Makes a router that answers as koa-router did. Drop each step once the app does not need it.',
      'function createRouter(options) {',
      `  const router = new Router(${options});`,
      ...calls.map((habit) => `  ${habit}(router);`),
      '  return router;',
      '}',
    ].join('\n'),
    hasUrl && 'createRouter.url = Router.url;',
    ...[...habits].map((habit) => sources[habit].trim()),
    calls.length > 0 && OVERRIDE.trim(),
    isModule ? 'export default createRouter;' : 'module.exports = createRouter;',
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

/** The app's linter may be a part of its tests. */
function styled(text: string, { editor }: Script): string {
  const { quote, semicolon } = styleOf(editor);
  const indent = /^(\t| {4}| {2})(?=[\w.])/m.exec(editor.text)?.[1] ?? '  ';
  const hasSpace = /function \w+ \(/.test(editor.text) || !semicolon;
  return text
    .replace(/;$/gm, semicolon)
    .replaceAll("'", quote)
    .replace(/^(function \w+)\(/gm, hasSpace ? '$1 (' : '$&')
    .replace(/^( {2})+/gm, (spaces) => indent.repeat(spaces.length / 2))
    .replaceAll('\n', editor.lineEnd);
}
