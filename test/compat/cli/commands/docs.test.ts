import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { BEHAVIOURS } from '../../../../compat/behaviours';
import { readBaseline } from '../../../../compat/cli/project/baseline';
import { TITLES } from '../../../../compat/cli/plan/item';
import { VISIT } from '../../trace/visit';
import { examplesOf } from '../../../support/doc-examples';
import { projects, repository } from '../project';

describe('docs/migrating.md', () => {
  const project = projects();
  const blocks = (kind: string) =>
    examplesOf('docs/migrating.md').flatMap(({ lang, code }) => (lang === kind ? code : []));

  it('takes its app from Koa 1 to Koa 3, with the output that it shows', function () {
    this.timeout(60_000);
    const [before, after] = blocks('js');
    const [checked, traced] = blocks('text');
    const app = project({
      'app.js': before,
      'notes/milk.txt': 'Buy milk.',
      'node_modules/visit.js': VISIT['visit.js'],
    });
    const VISITS = "require('visit')(require('./app'), '/milk', '/', '/eggs').then(console.log)";
    function answersOn(koa: string) {
      fs.rmSync(app.path('node_modules/koa'), { force: true });
      return app.link('node_modules/koa', path.join(repository, koa)).node('-e', VISITS).stdout;
    }

    const answers = answersOn('node_modules/koa1');
    assert.equal(answers, "[ 'Buy milk.', 'Name a note.', 'Not Found' ]\n");
    assert.equal(answersOn('.'), answers);
    assert.equal(app.run(['check']).stdout, checked);

    app.run(['migrate', '--write']);
    assert.equal(app.read('app.js'), after);
    app.trace('-e', VISITS);
    const { stdout } = app.run(['check']);
    // On Node 18 the error has no frames, so the place is the middleware's first line.
    const shown = parseInt(process.versions.node) < 20 ? traced.split(':')[0] : traced;
    assert.ok(stdout.includes(shown), stdout);

    const side = (sign: string) =>
      blocks('diff')[0]
        .match(RegExp(`(?<=^\\${sign}).*\n`, 'gm'))
        .join('');
    app.write({ 'app.js': after.replace(side('-'), () => side('+')) }).trace('-e', VISITS);
    assert.equal(app.check().status, 0);
    assert.equal(answersOn('node_modules/koa3'), answers);
  });
});

describe('docs/command.md', () => {
  const project = projects();
  const page = fs.readFileSync(path.join(repository, 'docs/command.md'), 'utf8');

  it('lists every id that is not a behaviour, in order', () => {
    const listed = page
      .split('### Ids')[1]
      .split('###')[0]
      .match(/(?<=^\| `)\w+/gm);
    assert.deepEqual(
      listed,
      Object.keys(TITLES).filter((id) => !(id in BEHAVIOURS)),
    );
  });

  it('shows a valid baseline', () => {
    const { code } = examplesOf('docs/command.md').find(({ lang }) => lang === 'jsonl');
    assert.equal(readBaseline(project({ 'koexist-baseline.jsonl': code }).root).length, 2);
  });
});
