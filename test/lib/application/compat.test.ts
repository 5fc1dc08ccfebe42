import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import sinon from 'sinon';
import { BEHAVIOUR_IDS } from '../../../compat/behaviours';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';
import { MODES } from '../../support/modes';

const throughout = (version, exceptions?) => ({
  ...Object.fromEntries(BEHAVIOUR_IDS.map((id) => [id, version])),
  ...exceptions,
});

describe('choosing a mode', () => {
  afterEach(() => sinon.restore());

  function behavioursOf(compat, variable?) {
    sinon.stub(process, 'env').value({ KOEXIST_COMPAT: variable });
    return new Koa({ compat }).behaviours;
  }

  it('is Koa 1 by default', () => {
    assert.deepEqual(behavioursOf(undefined), throughout(1));
  });

  it('cannot be changed afterwards', () => {
    assert.throws(() => Object.assign(behavioursOf(1), { origin: 3 }), TypeError);
  });

  it('holds for one app only', () => {
    const headers = { host: 'shop.test' };
    const contexts = [1, 3, { origin: 3 }].map((compat) => contextFor({ headers }, compat));
    assert.deepEqual(
      contexts.map((ctx) => ctx.origin),
      ['http://shop.test', null, null],
    );
  });

  describe('with the compat option', () => {
    const VALID = [
      ...MODES.map((version) => [version, throughout(version)]),
      [{ version: 3, origin: 1 }, throughout(3, { origin: 1 })],
      [{ origin: 3, ip: 2 }, throughout(1, { origin: 3, ip: 2 })],
      [{ version: 2, origin: undefined }, throughout(2)],
    ];
    for (const [compat, expected] of VALID) {
      it(`takes ${inspect(compat)}`, () => assert.deepEqual(behavioursOf(compat), expected));
    }

    it('overrides the whole of KOEXIST_COMPAT', () => {
      assert.deepEqual(behavioursOf({ ip: 2 }, '3,origin=3'), throughout(1, { ip: 2 }));
    });

    for (const compat of [0, 4, '3', null, true, [3], { version: 1.5 }, { origin: 'new' }]) {
      it(`refuses ${inspect(compat)}, and lists the valid values`, () => {
        assert.throws(() => behavioursOf(compat), {
          code: 'KOEXIST_INVALID_COMPAT',
          message: /compat option.*1, 2 and 3/,
        });
      });
    }

    for (const id of ['orign', 'toString']) {
      it(`refuses the id ${id}, and lists the valid ones`, () => {
        assert.throws(() => behavioursOf({ [id]: 3 }), {
          code: 'KOEXIST_INVALID_COMPAT',
          message: new RegExp(`"${id}".*${BEHAVIOUR_IDS.join(', ')}`),
        });
      });
    }
  });

  describe('with KOEXIST_COMPAT', () => {
    const VALID = {
      '': throughout(1),
      3: throughout(3),
      '3,origin=1': throughout(3, { origin: 1 }),
      'origin=3': throughout(1, { origin: 3 }),
      ' origin = 1 , version=2, ': throughout(2, { origin: 1 }),
    };
    for (const [text, expected] of Object.entries(VALID)) {
      it(`takes "${text}"`, () => assert.deepEqual(behavioursOf(undefined, text), expected));
    }

    for (const text of ['4', 'latest', 'origin', 'origin=', '3;origin=1', '3,orign=1', '=3']) {
      it(`refuses "${text}", and names the variable`, () => {
        assert.throws(() => behavioursOf(undefined, text), {
          code: 'KOEXIST_INVALID_COMPAT',
          message: /KOEXIST_COMPAT.*valid/,
        });
      });
    }
  });
});
