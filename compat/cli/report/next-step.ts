import { BEHAVIOURS } from '../../behaviours';
import { koexistArgument } from '../project/koexist-source';
import { counted } from '../terminal';
import type { Item } from '../plan/item';
import { isBroken } from '../plan/kinds';
import { countKinds, type Report } from '../plan/report';

const LAST = new Set(['unreadable', 'oldSetting', 'koexistImport']);

/** The one thing to do now. */
export function nextStep(report: Report): string {
  const { scope, items, stock, baseline } = report;
  const unaccepted = items.filter((item) => !item.accepted);
  const broken = unaccepted.filter(isBroken);
  if (broken.length > 0) {
    const how = broken.every(({ automatic }) => automatic) ? ', with koexist migrate --write' : '';
    return `Mend the ${counted(broken.length, 'finding')} under "Broken now"${how}.`;
  }
  if (unaccepted.some(({ id }) => id === 'unreadable')) {
    return 'Mend the unreadable files, or accept them with --update-baseline.';
  }
  if (baseline && unaccepted.length > 0) {
    return `Fix the ${counted(unaccepted.length, 'new finding')}, or accept with --update-baseline.`;
  }

  const stockMajor = stock === undefined ? undefined : parseInt(stock);
  if (stockMajor !== undefined && stockMajor < 3) {
    const keep = stockMajor === 2 ? ', and set KOEXIST_COMPAT=2' : '';
    return `Run npm install ${koexistArgument(scope.root, 'koa')}, in place of Koa ${stock}${keep}.`;
  }
  const work = items.filter(({ id }) => !LAST.has(id));
  return work.length > 0 ? stepFor(work, stock !== undefined) : lastStep(report);
}

function stepFor(work: Item[], isOnStock: boolean): string {
  const automatic = work.filter((item) => item.automatic).length;
  if (automatic > 0) {
    return `Run koexist migrate to see ${counted(automatic, 'fix', 'fixes')}, then add --write.`;
  }
  const { id, count } = countKinds(work)[0]!;
  if (id === 'legacyDependency') {
    return `Replace ${counted(count, 'Koa 1 era package')}${count > 1 ? ', one at a time' : ''}.`;
  }
  const fix = `Fix the ${counted(count, `${id} finding`)}`;
  // A switch ends what the trace records, but not what is written in the code.
  if (!work.every((item) => item.id !== id || item.onlyTraced)) return `${fix} by hand.`;
  if (isOnStock) return `${fix}, then delete .koexist/trace.json: stock Koa cannot record another.`;
  return Object.hasOwn(BEHAVIOURS, id)
    ? `${fix} and trace again, or take Koa 3's answer with the option compat: { ${id}: 3 }.`
    : `${fix} by hand, and trace again.`;
}

function lastStep({ scope, items, stock, trace }: Report): string {
  if (!scope.isWhole) return 'Run koexist check on the whole project.';
  if (!stock && (!trace || trace.changed.length > 0)) {
    return 'Run koexist trace -- npm test, for what only shows at run time.';
  }
  const kinds = countKinds(items).filter(({ id }) => id !== 'unreadable');
  const mend = kinds.map(({ id, count }) => `the ${counted(count, `${id} finding`)}`).join(' and ');
  if (stock) return mend ? `Fix ${mend}.` : `None. The app is on stock Koa ${stock}.`;

  // Installing Koa takes koexist's source out of package.json, so both go in one command.
  const stays = kinds.some(({ id }) => id === 'koexistImport');
  const install = `npm install koa@3${stays ? ` ${koexistArgument(scope.root, 'koexist')}` : ''}`;
  return `Run the tests with KOEXIST_COMPAT=3, then ${install}${mend && ` and fix ${mend}`}.`;
}
