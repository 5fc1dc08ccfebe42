import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { projects } from '../project';

/** koexist trace wrote trace.json. Never update it. */
const stored = (name: string) =>
  fs.readFileSync(path.join(__dirname, 'fixtures/version-2', name), 'utf8');

describe('what version 2 of the trace holds', () => {
  const project = projects();

  it('still frees generators and drops toPromise', () => {
    const app = project({
      'app.js': stored('app.js'),
      '.koexist/trace.json': stored('trace.json'),
    });
    const { stdout } = app.install().run(['migrate', '--from-trace']);
    assert.match(stdout, /^\+.*ctx\.body = await hidden\.greet\(\);/m);
    assert.match(stdout, /Freed 2 generators.*Dropped toPromise at 1 place/);
  });
});
