import { described } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  subpaths: ['promise'],
  model: described(({ since, subpath }) => ({
    kinds: {
      exports: {
        methods: {
          [subpath ? 'promise of connection' : 'plainConnection']: 'createConnection',
          [subpath ? 'pool' : 'plainPool']: 'createPool',
        },
      },
      connection: {
        methods: {
          promise: [
            'end execute query',
            since(1, 6) && 'beginTransaction changeUser commit ping prepare rollback',
          ],
        },
      },
      pool: { methods: { promise: 'end execute query', 'promise of connection': 'getConnection' } },
      plainConnection: { methods: { connection: since(1, 6) && 'promise' } },
      plainPool: { methods: { pool: since(1, 6) && 'promise' } },
    },
  })),
};
