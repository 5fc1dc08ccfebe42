import assert from 'node:assert/strict';
import { BEHAVIOUR_IDS } from '../../compat/behaviours';
import { MODES } from '../support/modes';
import { useExchange } from './exchange';
import { PROBES } from './probes';
import { useTracedExchange } from './traced';

describe('parity: the table of behaviours', () => {
  const { onStock, onKoexist } = useExchange();
  const traced = useTracedExchange();
  const seen = (probe, answer) => (probe.see ? probe.see(answer) : answer.returned);

  it('has a probe for every id', () => {
    assert.deepEqual(Object.keys(PROBES).sort(), [...BEHAVIOUR_IDS].sort());
  });

  for (const [id, probe] of Object.entries(PROBES)) {
    describe(id, () => {
      it('is a place where stock Koas disagree', async () => {
        const answers = [];
        for (const version of MODES) answers.push(seen(probe, await onStock(version, probe)));
        assert.deepEqual(answers, probe.answers);
        assert.ok(new Set(answers).size > 1);
      });

      it('follows its switch, whatever the mode', async () => {
        for (const version of MODES) {
          const answers = [];
          for (const value of MODES) {
            answers.push(seen(probe, await onKoexist({ version, [id]: value }, probe)));
          }
          assert.deepEqual(answers, probe.answers, `in mode ${version}: ${answers}`);
        }
      });

      it('is traced, unless it is switched to 3', async () => {
        const isTraced = async (compat) => (await traced(compat, probe)).ids.includes(id);
        for (const version of MODES) {
          const differs = probe.answers[version - 1] !== probe.answers[2];
          assert.deepEqual(
            [version, await isTraced({ version: 3, [id]: version })],
            [version, differs],
          );
        }
      });

      it('follows no other switch', async () => {
        for (const other of BEHAVIOUR_IDS.filter((other) => other !== id)) {
          for (const version of [1, 3]) {
            const answer = await onKoexist({ version, [other]: 4 - version }, probe);
            assert.deepEqual([other, seen(probe, answer)], [other, probe.answers[version - 1]]);
          }
        }
      });
    });
  }
});
