import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import v8 from 'node:v8';
import vm from 'node:vm';
import { traverseFast } from '@babel/types';
import { analyse } from '../../../../compat/cli/plan/survey';
import { discover } from '../../../../compat/cli/project/discover';
import { readSource } from '../../../../compat/cli/project/read';
import { projects } from '../project';

const FIXTURES = path.join(__dirname, '../rewrite/fixtures');

describe('the analysis of a project', () => {
  const project = projects();

  it('keeps no part of a syntax tree', async () => {
    const app = project().install();
    for (const fixture of fs.readdirSync(FIXTURES)) {
      const [input] = fs.readFileSync(path.join(FIXTURES, fixture), 'utf8').split('=== expected');
      const [, ...parts] = input.split(/^--- (.+?)\r?\n/m);
      for (let at = 0; at < parts.length; at += 2)
        app.write({ [`${fixture}/${parts[at]}`]: parts[at + 1] });
    }

    const files = discover([], app.root);
    const nodes: [where: string, node: WeakRef<object>][] = [];
    const read = (file: string) => {
      const source = readSource(file);
      if ('ast' in source)
        traverseFast(source.ast, (node) => void nodes.push([file, new WeakRef(node)]));
      return source;
    };
    const analysis = analyse({ files, targets: files, read });

    await setImmediate();
    v8.setFlagsFromString('--expose-gc');
    vm.runInNewContext('gc')();
    const kept = new Set(nodes.filter(([, node]) => node.deref()).map(([file]) => file));
    assert.ok(analysis.facts.functions.length > 100);
    // The engine may still hold what it ran last.
    assert.ok(kept.size <= 2, [...kept].join('\n'));
  });
});
