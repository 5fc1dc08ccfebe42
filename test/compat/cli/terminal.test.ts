import assert from 'node:assert/strict';
import sinon from 'sinon';
import { coloursFor, progress } from '../../../compat/cli/terminal';

describe('colour and progress', () => {
  afterEach(() => sinon.restore());

  const CASES: Record<string, [isTTY: boolean, env: object, colour: boolean, progress: boolean]> = {
    'a terminal': [true, {}, true, true],
    'a pipe': [false, {}, false, false],
    NO_COLOR: [true, { NO_COLOR: '1' }, false, true],
    'an empty NO_COLOR': [true, { NO_COLOR: '' }, true, true],
    'a dumb terminal': [true, { TERM: 'dumb' }, false, false],
  };
  for (const [name, [isTTY, env, hasColour, hasProgress]] of Object.entries(CASES)) {
    it(`suit ${name}`, () => {
      sinon.stub(process, 'env').value(env);
      let written = '';
      const output = { isTTY, write: (text: string) => (written += text) };
      const bar = progress('Reading', output);
      bar.update(1, 9);
      bar.clear();
      assert.equal(coloursFor(output).red('a'), hasColour ? '\x1b[31ma\x1b[39m' : 'a');
      assert.equal(written, hasProgress ? '\r\x1b[KReading 1/9\r\x1b[K' : '');
    });
  }
});
