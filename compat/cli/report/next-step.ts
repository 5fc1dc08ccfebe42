import { BEHAVIOURS } from '../../behaviours';
import { installedPackage } from '../project/dependencies';
import { counted } from '../terminal';
import { countKinds, type Report } from '../plan/report';

/** The one thing to do now. */
export function nextStep({ scope, items, trace, baseline }: Report): string {
  const unaccepted = items.filter((item) => !item.accepted);
  if (unaccepted.some(({ id }) => id === 'unreadable')) {
    return 'Mend the unreadable files, or accept them with --update-baseline.';
  }
  if (baseline && unaccepted.length > 0) {
    return `Fix the ${counted(unaccepted.length, 'new finding')}, or accept with --update-baseline.`;
  }

  const koa = installedPackage('koa', scope.root);
  const stockMajor = koa?.name === 'koa' ? parseInt(koa.version) : undefined;
  if (stockMajor !== undefined && stockMajor < 3) {
    const keep = stockMajor === 2 ? ', and set KOEXIST_COMPAT=2' : '';
    return `Install koexist under the name koa, in place of Koa ${koa!.version}${keep}.`;
  }

  const work = items.filter(({ id }) => id !== 'unreadable' && id !== 'koexistImport');
  const automatic = work.filter((item) => item.automatic).length;
  if (automatic > 0) {
    return `Run koexist migrate to see ${counted(automatic, 'fix', 'fixes')}, then add --write.`;
  }
  const [first] = countKinds(work);
  if (first?.id === 'legacyDependency') {
    return `Replace ${counted(first.count, 'Koa 1 era package')}, one at a time.`;
  }
  if (first) {
    const fix = `Fix the ${counted(first.count, `${first.id} finding`)}`;
    // A switch ends what the trace records, but not what is written in the code.
    const canSwitch = work.every(({ id, onlyTraced }) => id !== first.id || onlyTraced);
    return canSwitch && Object.hasOwn(BEHAVIOURS, first.id)
      ? `${fix}, or take Koa 3's answer with the option compat: { ${first.id}: 3 }.`
      : `${fix} by hand.`;
  }

  if (!scope.isWhole) return 'Run koexist check on the whole project.';
  const imports = items.filter(({ id }) => id === 'koexistImport').length;
  const mend = imports > 0 ? `fix the ${counted(imports, 'koexistImport finding')}` : undefined;
  if (stockMajor !== undefined && mend) return `Install koexist beside Koa, and ${mend}.`;
  if (stockMajor !== undefined) return `None. The app is on stock Koa ${koa!.version}.`;
  if (!trace || trace.changed.length > 0) {
    return 'Run koexist trace -- npm test, for what only shows at run time.';
  }
  return `Run the tests with KOEXIST_COMPAT=3, then npm install koa@3${mend ? ` and ${mend}` : ''}.`;
}
