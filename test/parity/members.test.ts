import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import Koa from '../../lib/application';
import { contextFor } from '../support/contexts';
import { MODES } from '../support/modes';
import { STOCK } from './exchange';

const BUILT_IN = [null, Object.prototype, Function.prototype, EventEmitter, EventEmitter.prototype];

/** Each public thing that can be done to an object: `get url`, `set url`, `call accepts`. */
function abilitiesOf(object) {
  const abilities = new Set();
  const shadowed = new Set();
  for (let holder = object; !BUILT_IN.includes(holder); holder = Object.getPrototypeOf(holder)) {
    for (const key of [...Object.getOwnPropertyNames(holder), inspect.custom]) {
      const member = Object.getOwnPropertyDescriptor(holder, key);
      const name = String(key);
      if (!member || shadowed.has(key) || /^(_|arguments$|caller$|prototype$)/.test(name)) continue;
      shadowed.add(key);
      if (typeof member.value === 'function') abilities.add(`call ${name}`);
      if (member.get || 'value' in member) abilities.add(`get ${name}`);
      if (member.set || member.writable) abilities.add(`set ${name}`);
      if (member.get && typeof readable(object, key) === 'function') abilities.add(`call ${name}`);
    }
  }
  return abilities;
}

function readable(object, key) {
  try {
    return object[key];
  } catch {
    // A prototype has no request for its getters to read.
    return undefined;
  }
}

function contextOn(Application) {
  const { req, res } = contextFor();
  return new Application().createContext(req, res);
}

const SUBJECTS = {
  'the export': (Application) => Application,
  'Application.prototype': (Application) => Application.prototype,
  'an app': (Application) => new Application(),
  'app.context': (Application) => new Application().context,
  'app.request': (Application) => new Application().request,
  'app.response': (Application) => new Application().response,
  'a context': contextOn,
  'a request': (Application) => contextOn(Application).request,
  'a response': (Application) => contextOn(Application).response,
  'ctx.assert': (Application) => contextOn(Application).assert,
};

describe('parity: members', () => {
  for (const [name, subjectOf] of Object.entries(SUBJECTS)) {
    for (const version of MODES) {
      it(`${name} has all that Koa ${version}'s has`, () => {
        const ours = abilitiesOf(subjectOf(Koa));
        const theirs = [...abilitiesOf(subjectOf(STOCK[version]))];
        assert.deepEqual(
          theirs.filter((ability) => !ours.has(ability)),
          [],
        );
      });
    }
  }

  // A new name there could collide with one that an app or a package adds.
  for (const name of ['a context', 'a request', 'a response']) {
    it(`${name} has no public name that every Koa leaves free`, () => {
      const theirs = MODES.flatMap((version) => [...abilitiesOf(SUBJECTS[name](STOCK[version]))]);
      const names = [...abilitiesOf(SUBJECTS[name](Koa))].filter((one) => one.startsWith('get '));
      const added = names.filter((one) => !theirs.includes(one));
      assert.deepEqual(
        // `matched` is the routers' own, and holds whatever it is given.
        added.filter((one) => one !== 'get constructor' && one !== 'get matched'),
        [],
      );
    });
  }
});
