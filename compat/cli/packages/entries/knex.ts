import { described } from '../describe';
import type { Entry } from '../entry';

const BUILDS =
  'avg column columns count decrement del delete distinct first from groupBy groupByRaw ' +
  'having havingRaw increment innerJoin insert into join joinRaw leftJoin leftOuterJoin limit max ' +
  'min offset orderBy orderByRaw orWhere orWhereIn orWhereNull orWhereRaw pluck returning ' +
  'rightJoin select sum table transacting truncate union unionAll update where andWhere ' +
  'whereBetween whereExists whereIn whereNotBetween whereNotExists whereNotIn whereNotNull whereNull whereRaw';
const DEFINES = 'createTable dropTable dropTableIfExists hasColumn hasTable raw renameTable table';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) => {
    const builds = [BUILDS, since(0, 11) && 'whereNot withSchema'];
    return {
      kinds: {
        exports: { call: 'knex', new: 'knex', properties: { exports: since(0, 95) && 'knex' } },
        knex: {
          call: 'builder',
          methods: {
            builder: builds,
            raw: 'raw',
            promise: ['transaction', since(0, 11) && 'destroy'],
          },
          properties: { schema: 'schema', migrate: 'migrate', seed: 'seed' },
        },
        builder: {
          settlesTo: 'unknown',
          methods: {
            builder: [...builds, 'as clone forUpdate', since(0, 11) && 'modify'],
            conflict: since(0, 95) && 'onConflict',
          },
        },
        // Its `then` only throws, to say that one of these must follow.
        conflict: { settlesTo: 'unknown', methods: { builder: 'ignore merge' } },
        raw: { settlesTo: 'unknown', methods: { raw: 'transacting' } },
        schema: { settlesTo: 'unknown', methods: { schema: DEFINES } },
        migrate: { methods: { promise: 'currentVersion latest rollback' } },
        seed: { methods: { promise: 'run' } },
      },
    };
  }),
};
