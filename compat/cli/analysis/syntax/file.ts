import { readFileSync } from 'node:fs';
import type { SourceFile } from '../../model';
import { decode } from '../../project/encoding';
import type { Facts } from '../facts';
import { Obj } from '../flow/objects';
import { ANY, patternOf } from '../loading/pattern';
import type { Modules } from '../modules';
import { frameOf, type Env } from './env';
import { Scope } from './scope';
import { executeAll } from './statements';
import { COMPUTES_PATHS } from './texts';
import { readTypes } from './types';

const OWN_RUNNER = /['"](redux-saga|mobx|effection|effect|ember-concurrency|dva)\b/;
const IMPORT = /\b(?:require\s*\(|from|import\s*\(?)\s*['"`]([^'"`$\n]+)(\$|['"`]\s*\+)?/g;

/** Adds what one file shows to the facts. */
export function readFile({ path, text, ast }: SourceFile, facts: Facts, modules: Modules): void {
  const { flow } = facts;
  const { program } = ast;
  facts.wiring.files.push(path);
  const exports = new Obj(flow);
  const topLevel = frameOf(flow.of(exports));
  const env: Env = {
    flow,
    scope: new Scope(flow),
    frame: topLevel,
    file: {
      path,
      text,
      facts,
      modules,
      exports,
      exportsVariable: flow.cell(flow.of(exports)),
      replacesExports: false,
      isTyped: /\.[cm]?tsx?$/.test(path),
      topLevel,
      hasOwnRunner: OWN_RUNNER.test(text),
      computesPaths: COMPUTES_PATHS.test(text),
      ancestors: [],
      operands: new Map(),
      returned: new Map(),
      passedOn: new Set(),
    },
  };
  if (env.file.isTyped) readTypes(program, env);
  env.scope.declareLexical(program.body);
  env.scope.hoist(program);
  executeAll(program.body, env);

  modules.keepVariables(path, env.scope);
  const module = modules.at(path);
  if (!env.file.replacesExports) module.object.declare('exports', flow.of(exports));
  if (!program.body.some(({ type }) => type === 'ExportDefaultDeclaration')) {
    module.exports.each(module.defaultExport);
  }
}

/** A file that does not parse may do anything with what it imports, and may export anything. */
export function assumeTheWorst(path: string, line: number, facts: Facts, modules: Modules): void {
  const { loads, flow } = facts;
  const place = { path, line, start: 0, end: 0 };
  const how = 'is imported by a file that cannot be read';
  modules.at(path).beUnknown();
  facts.wiring.unreadable.push(place);
  for (const [, specifier = '', isComputed] of textIn(path).matchAll(IMPORT)) {
    const result = flow.cell();
    result.escape({ how, place });
    if (isComputed) {
      loads.add({
        kind: 'require',
        path: loads.of(patternOf(specifier) + ANY),
        place,
        how,
        result,
      });
    } else
      for (const file of modules.files.find(specifier, path).files)
        modules.at(file).exports.each(result);
  }
}

function textIn(path: string): string {
  try {
    return decode(readFileSync(path)).text;
  } catch {
    return '';
  }
}
