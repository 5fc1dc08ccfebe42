import { described, UNDESCRIBED } from '../describe';
import type { Entry } from '../entry';

export const entry: Entry = {
  givesPromises: true,
  model: described(({ since }) => {
    // Version 1 gives emitters, and only its last releases give those a `then`.
    if (!since(2)) return UNDESCRIBED;
    return {
      kinds: {
        exports: {
          new: 'sequelize',
          properties: { exports: 'Sequelize', model: since(4) && 'Model' },
        },
        sequelize: {
          methods: {
            model: ['define model', !since(6) && 'import'],
            promise: 'authenticate drop query sync',
            'promise of transaction': 'transaction',
            queryInterface: 'getQueryInterface',
          },
          properties: { models: 'models' },
        },
        models: { anyProperty: 'model' },
        transaction: { methods: { promise: 'commit rollback' } },
        queryInterface: {
          methods: {
            promise:
              'addColumn addIndex bulkDelete bulkInsert changeColumn createTable describeTable dropTable removeColumn removeIndex renameColumn renameTable',
          },
        },
        model: {
          isExtended: true,
          new: since(4) ? 'instance' : undefined,
          methods: {
            'promise of instance': [
              'create findOne',
              !since(5) && 'find',
              since(3) && !since(5) && 'findById',
              since(5) && 'findByPk',
            ],
            promise: [
              'aggregate bulkCreate count destroy drop findAll findAndCountAll findOrCreate max min restore sum sync update upsert',
              since(3) && 'truncate',
            ],
            instance: 'build',
            model: ['schema scope', since(3) && 'unscoped'],
          },
        },
        instance: {
          isExtended: true,
          isRecord: true,
          methods: {
            'promise of instance': ['reload save update', !since(5) && 'updateAttributes'],
            promise: 'decrement destroy increment restore validate',
          },
        },
      },
    };
  }),
};
