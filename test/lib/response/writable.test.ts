import { afterwards } from '../../support/contexts';
import { table } from '../../support/modes';

describe('response.writable', () => {
  const onSocket = (socket) => (response) => (response.res = { socket });

  table(
    afterwards((response) => response.writable),
    {
      'is true on an open socket': [onSocket({ writable: true }), true],
      'is true while a pipelined response waits for the socket': [onSocket(null), true],
      'is false when the socket has closed': [onSocket({ writable: false }), false],
      'is false when the response has ended': [({ res }) => res.end(), false],
      'is false when an imitation res has finished': [
        (response) => (response.res = { finished: true }),
        false,
      ],
    },
  );
});
