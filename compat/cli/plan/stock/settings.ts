import type { Facts } from '../../analysis/facts';
import type { Finding } from '../../model';
import { isRecord } from '../../project/stored-file';
import { findInSetup } from '../../project/test-setup';
import { findingAt } from './finding';

const OLD_VARIABLE = /\bKOEXIST_COMPAT=[\w,=]*\b[12]\b[\w,=]*/g;
const TAKE_OUT = 'Take it out once the tests pass with 3 throughout: stock Koa 3 ignores it.';

/** Settings by which an app asks for what stock Koa 3 will not give it. */
export function oldSettings({ apps, wiring }: Facts): Finding[] {
  const experimental = 'Take it out: Koa 3 gives async middleware (ctx, next), whatever this says.';
  return [
    ...apps
      .filter(({ call }) => mayAskForOld(call.site.syntax?.compat))
      .map(({ call }) => findingAt('oldSetting', call.site, 'compat', TAKE_OUT)),
    ...wiring.settings
      .filter(({ key }) => key === 'experimental')
      .map(({ place }) => findingAt('oldSetting', place, 'app.experimental', experimental)),
  ];
}

export function oldVariables(root: string): Finding[] {
  return findInSetup(root, OLD_VARIABLE).map((word) =>
    findingAt('oldSetting', word, 'KOEXIST_COMPAT', TAKE_OUT),
  );
}

function mayAskForOld(compat: unknown): boolean {
  if (isRecord(compat)) return Object.values(compat).some(mayAskForOld);
  return compat !== undefined && compat !== 3;
}
