import type { Draft } from '../draft';
import type { Step } from '../step';
import { switchBehaviours } from './behaviours';
import { rewriteCode } from './code';
import { needsLinterStep, prepareLinter } from './linter';
import { packageSteps } from './packages';
import { moveToStock } from './stock';
import { dropUnused } from './unused';

const LINTER: Step = {
  id: 'linter',
  title: 'Let ESLint parse async functions',
  isFirst: true,
  plan: prepareLinter,
};

const CODE: Step = {
  id: 'code',
  title: 'Rewrite generators as async functions',
  plan: rewriteCode,
};

/** A package's step cannot read the new release, nor trace what runs on it. This one can. */
const FREED: Step = {
  id: 'freed',
  title: 'Rewrite what the new packages have freed',
  plan: rewriteCode,
};

const UNUSED: Step = { id: 'unused', title: 'Drop unused packages', plan: dropUnused };

const BEHAVIOURS: Step = {
  id: 'behaviours',
  title: "Switch to Koa 3's behaviours",
  plan: switchBehaviours,
};

const STOCK: Step = { id: 'stock', title: 'Move to stock Koa 3', plan: moveToStock };

/** Every step from the app as it is to Koa 3, in order. Some may find nothing to do. */
export function stepsFor(draft: Draft, { stock = false }: { stock?: boolean }): Step[] {
  const packages = packageSteps(draft);
  return [
    ...packages.filter(({ isFirst }) => isFirst),
    ...(needsLinterStep(draft) ? [LINTER] : []),
    CODE,
    ...packages.filter(({ isFirst }) => !isFirst),
    FREED,
    UNUSED,
    BEHAVIOURS,
    ...(stock ? [STOCK] : []),
  ];
}
