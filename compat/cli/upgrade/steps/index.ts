import type { Draft } from '../draft';
import type { Step } from '../step';
import { rewriteCode } from './code';
import { packageSteps } from './packages';

const CODE: Step = {
  id: 'code',
  title: 'Rewrite generators as async functions',
  plan: rewriteCode,
};

/** Every step from the app as it is to Koa 3, in order. Some may find nothing to do. */
export function stepsFor(draft: Draft, { stock = false }: { stock?: boolean }): Step[] {
  const packages = packageSteps(draft);
  return [
    ...packages.filter(({ isFirst }) => isFirst),
    CODE,
    ...packages.filter(({ isFirst }) => !isFirst),
    ...(stock ? [] : []),
  ];
}
