import { reading } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('request.length', () => {
  const length = (value) => ({ headers: { 'content-length': value } });

  table(reading('length'), {
    'is Content-Length as a number': [length('512'), 512],
    'can be zero': [length('0'), 0],
    'can pass 4 GiB': [length('5000000000'), 5e9],
    'is undefined without the header': [{}, undefined],
    'is 0, or in mode 3 undefined, when it is no number': [length('many'), byMode(0, 0, undefined)],
  });
});
