import { described } from '../../describe';
import type { Entry } from '../../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(() => ({
    kinds: {
      exports: { properties: { PrismaClient: 'PrismaClient' } },
      PrismaClient: { new: 'client' },
      client: {
        methods: {
          promise:
            '$connect $disconnect $executeRaw $executeRawUnsafe $queryRaw $queryRawUnsafe $transaction',
        },
        anyProperty: 'model',
      },
      model: {
        methods: {
          promise:
            'aggregate count create createMany delete deleteMany findFirst findFirstOrThrow ' +
            'findMany findUnique findUniqueOrThrow groupBy update updateMany upsert',
        },
      },
    },
  })),
};
