import assert from 'node:assert/strict';
import { contextFor, headersOf } from '../../support/contexts';
import { byMode, inEveryMode, table } from '../../support/modes';

describe('response.set', () => {
  function set(args, compat) {
    const { response } = contextFor({}, compat);
    response.set('A', 'old');
    response.set(...args);
    return headersOf(response);
  }

  table(set, {
    'replaces a header': [['a', 'new'], { a: 'new' }],
    'takes several values': [['A', ['1', '2']], { a: ['1', '2'] }],
    'takes several headers': [[{ B: '1', C: ['2'] }], { a: 'old', b: '1', c: ['2'] }],
    'does nothing with nothing': [[undefined], { a: 'old' }],
    'keeps a number only in mode 3': [['A', 5], byMode({ a: '5' }, { a: '5' }, { a: 5 })],
  });

  it('writes undefined out in modes 1 and 2, and refuses it in mode 3', () => {
    assert.deepEqual(set(['A', undefined], 1), { a: 'undefined' });
    assert.deepEqual(set(['A', undefined], 2), { a: 'undefined' });
    assert.throws(() => set(['A', undefined], 3), { code: 'ERR_HTTP_INVALID_HEADER_VALUE' });
  });

  it('refuses two content types in mode 3', () => {
    assert.throws(() => set(['Content-Type', ['text/csv', 'text/html']], 3), /Content-Type/);
  });

  inEveryMode('refuses a line break', (compat) => {
    assert.throws(() => set(['A', '1\r\nB: 2'], compat), { code: 'ERR_INVALID_CHAR' });
  });
});
