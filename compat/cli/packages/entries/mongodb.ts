import { described, UNDESCRIBED } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) => {
    // Until 2.0.36 it only took callbacks.
    if (!since(2, 1)) return UNDESCRIBED;
    // Version 2 connects to a database, and the later ones to a server.
    const connects = { [since(3) ? 'promise of client' : 'promise of db']: 'connect' };
    return {
      hasCallbacks: true,
      kinds: {
        exports: { properties: { MongoClient: 'MongoClient' } },
        MongoClient: { new: 'client', methods: connects },
        client: { methods: { ...connects, db: since(3) && 'db', promise: since(3) && 'close' } },
        db: {
          methods: {
            collection: 'collection',
            'promise of collection': 'createCollection',
            promise: [
              'collections command dropCollection dropDatabase stats',
              !since(3) && 'close',
            ],
          },
        },
        collection: {
          methods: {
            promise: [
              'bulkWrite createIndex deleteMany deleteOne distinct drop dropIndex findOne ' +
                'findOneAndDelete findOneAndReplace findOneAndUpdate indexes insertMany insertOne ' +
                'replaceOne updateMany updateOne',
              since(3, 1) && 'countDocuments estimatedDocumentCount',
              !since(5) && 'count insert remove update',
              !since(4) && 'findAndModify save',
            ],
            cursor: ['find', since(3, 2) && 'aggregate'],
          },
        },
        cursor: {
          methods: { cursor: 'batchSize limit project skip sort', promise: 'next toArray' },
        },
      },
    };
  }),
};
