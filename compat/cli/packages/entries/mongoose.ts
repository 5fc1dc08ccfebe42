import { SHARED } from '../../analysis/flow/value';
import { shareMembers } from '../../analysis/models/described';
import type { Kind } from '../../analysis/models/description';
import { named, native } from '../../analysis/models/library';
import { described } from '../describe';
import type { Entry } from '../entry';

const FINDS_ONE = 'findOne findOneAndUpdate';
const QUERIES = 'find distinct where';
const REFINES =
  'all and comment elemMatch equals exists gt gte hint in lean limit lt lte ne nin nor or ' +
  'populate read regex select setOptions size skip slice sort where';
const STAGES = 'append group limit match project read skip sort unwind';

/** `schema.static(name, fn)` and `schema.method({ name: fn })`. */
const ADD_METHOD = native(({ args, site, receiver, result }) => {
  if (args.length === 1) shareMembers(args[0]!, site);
  else if (args[1]) SHARED.set(site.syntax?.strings?.[0], args[1], site);
  receiver.each(result);
});

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) => {
    const removed = !since(7) && 'remove update';
    const writes = since(5) && 'deleteMany deleteOne replaceOne updateMany updateOne';
    const counts = [!since(8) && 'count', since(5, 2) && 'countDocuments estimatedDocumentCount'];
    const refines = since(5, 4) ? `${REFINES} collation maxTimeMS session` : REFINES;
    const query = (self: string, settlesTo: string): Kind => ({
      settlesTo: since(4) ? settlesTo : undefined,
      methods: {
        [settlesTo === 'unknown' ? 'promise' : `promise of ${settlesTo}`]: 'exec',
        queryOfOne: [FINDS_ONE, self === 'queryOfOne' && refines],
        query: ['find distinct', removed, writes, ...counts, self === 'query' && refines],
      },
    });
    return {
      hasCallbacks: true,
      kinds: {
        exports: {
          properties: {
            Schema: 'Schema',
            connection: 'connection',
            model: 'Model',
            models: 'models',
          },
          methods: {
            model: 'model',
            connection: 'createConnection',
            promise: since(5) && 'connect disconnect',
          },
        },
        connection: { methods: { model: 'model', promise: since(5) && 'close dropDatabase' } },
        models: { anyProperty: 'model' },
        Schema: { call: 'schema', new: 'schema' },
        // These end up on its models, and only the app calls them.
        schema: {
          members: { ...named('methods statics', SHARED), ...named('method static', ADD_METHOD) },
        },
        model: {
          isExtended: true,
          new: 'document',
          methods: {
            queryOfOne: [
              FINDS_ONE,
              'findById findByIdAndUpdate',
              !since(8) && 'findByIdAndRemove findOneAndRemove',
              since(5, 1) && 'findByIdAndDelete findOneAndDelete',
            ],
            query: [QUERIES, removed, writes, ...counts],
            aggregate: 'aggregate',
            promise: [
              'create populate',
              since(4, 13) && 'insertMany',
              since(5) && 'bulkWrite',
              since(5, 6) && 'exists',
            ],
          },
        },
        query: query('query', 'unknown'),
        queryOfOne: query('queryOfOne', 'document'),
        aggregate: {
          settlesTo: since(4, 5) ? 'unknown' : undefined,
          methods: { aggregate: [STAGES, since(4, 4) && 'allowDiskUse lookup'], promise: 'exec' },
        },
        document: {
          isExtended: true,
          isRecord: true,
          methods: {
            'promise of document': since(4) && 'save',
            promise: [
              since(4) && 'validate',
              since(4) && !since(7) && 'remove',
              since(6) && 'populate',
              since(4) && !since(6) && 'execPopulate',
            ],
            query: [!since(7) && 'update', since(5, 13) && 'updateOne'],
          },
        },
      },
    };
  }),
};
