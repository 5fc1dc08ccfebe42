import { afterwards, headersOf } from '../../support/contexts';
import { table } from '../../support/modes';

describe('response.lastModified', () => {
  const assign = (value) => (response) => (response.lastModified = value);

  table(afterwards(headersOf), {
    'takes a Date': [assign(new Date(0)), { 'last-modified': 'Thu, 01 Jan 1970 00:00:00 GMT' }],
    'takes text': [assign('2020-02-02'), { 'last-modified': 'Sun, 02 Feb 2020 00:00:00 GMT' }],
  });

  table(
    afterwards((response) => response.lastModified),
    {
      'reads as a Date, to the second': [assign(new Date(1999)), new Date(1000)],
      'reads as undefined when unset': [() => {}, undefined],
    },
  );
});
