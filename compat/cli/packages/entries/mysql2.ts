import { described } from '../describe';
import type { Entry } from '../entry';

const STATEMENTS = 'beginTransaction commit end execute query rollback';

export const entry: Entry = {
  givesPromises: true,
  subpaths: ['promise'],
  model: described(({ since, subpath }) => ({
    kinds: {
      exports: subpath
        ? { methods: { 'promise of connection': 'createConnection', pool: 'createPool' } }
        : { methods: { plainConnection: 'createConnection', plainPool: 'createPool' } },
      connection: { methods: { promise: [STATEMENTS, since(2) && 'changeUser ping prepare'] } },
      pool: { methods: { promise: 'end execute query', 'promise of connection': 'getConnection' } },
      plainConnection: { methods: { connection: since(1, 6) && 'promise' } },
      plainPool: { methods: { pool: since(1, 6) && 'promise' } },
    },
  })),
};
