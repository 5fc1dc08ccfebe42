import { PassThrough } from 'node:stream';
import { afterwards } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('response.length', () => {
  const unmeasured = (body) => (response) =>
    Object.assign(response, { body }).remove('Content-Length');

  table(
    afterwards((response) => response.length),
    {
      'is undefined without a body': [() => {}, undefined],
      'is Content-Length as a number': [(response) => response.set('Content-Length', '12'), 12],
      'can pass 4 GiB': [(response) => (response.length = 5e9), 5e9],
      'is 0 when the header is no number': [(response) => response.set('Content-Length', 'x'), 0],
      'measures text in bytes': [unmeasured('béret'), 6],
      'measures a Buffer': [unmeasured(Buffer.alloc(3)), 3],
      'measures JSON': [unmeasured(['é']), 6],
      'measures a Blob': [unmeasured(new Blob(['abc'])), 3],
      'is undefined for a stream': [unmeasured(new PassThrough()), undefined],
      'is set under Transfer-Encoding only in mode 1': [
        (response) => {
          response.set('Transfer-Encoding', 'chunked');
          response.length = 9;
        },
        byMode(9, undefined, undefined),
      ],
    },
  );
});
