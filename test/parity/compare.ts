import assert from 'node:assert/strict';
import { MODES } from '../support/modes';
import { type Scenario, show, useExchange } from './exchange';
import { TRANSPORTS } from './transports';

type Scenarios = Record<string, Scenario | Scenario['run']>;

/**
 * Makes a test of each scenario, in which every mode must answer as its version of Koa does, over
 * each transport. For a feature that came in with the version `since`, earlier modes must answer as
 * that version.
 */
export function compare(title: string, scenarios: Scenarios, { since = 1 } = {}) {
  describe(`parity: ${title}`, () => {
    const { onStock, onKoexist } = useExchange();

    async function agree(mode, scenario) {
      const where = { mode, over: scenario.over };
      const comparable = (answer) => ({ where, ...answer, returned: show(answer.returned) });
      const judge = Math.max(mode, since);
      const expected = comparable(await onStock(judge, scenario));
      // Most scenarios leave the body to its default, which is not what `since` is about.
      const compat = { version: mode, http2Body: judge };
      assert.deepEqual(comparable(await onKoexist(compat, scenario)), expected);
    }

    for (const [name, given] of Object.entries(scenarios)) {
      const scenario = typeof given === 'function' ? { run: given } : given;
      it(name, async () => {
        for (const over of transportsFor(scenario)) {
          for (const mode of MODES) await agree(mode, { ...scenario, over });
        }
      });
    }
  });
}

function transportsFor({ over, method }: Scenario) {
  if (over) return [over];
  // Stock Koa never answers HEAD over HTTP/2.
  return Object.keys(TRANSPORTS).filter((name) => name !== 'HTTP/2' || method !== 'HEAD');
}
