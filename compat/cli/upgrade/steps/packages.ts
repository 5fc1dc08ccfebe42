import path from 'node:path';
import { entryFor, isLegacy } from '../../packages';
import type { Recipe } from '../../packages/recipe';
import type { Package } from '../../project/packages';
import type { Draft } from '../draft';
import { backThrough, withPlaces } from '../places';
import { emptyOutcome, type Evidence, type Outcome, type Step } from '../step';
import { applyRecipe, Refusal } from '../work';
import { rewriteCode } from './code';

/** An old release that one package.json names, and that has a recipe. */
interface Old {
  from: Package;
  root: string;
  recipe: Recipe;
}

/** A step for each old package. Containers come first, since they decide what the rest may be. */
export function packageSteps(draft: Draft): Step[] {
  const rank = ({ from }: Old): number => Number(!entryFor(from.name).legacy?.isContainer);
  const all = oldPackages(draft).sort((a, b) => rank(a) - rank(b));
  const names = all.map(({ from }) => from.alias);
  const groups: string[][] = [];
  for (const { from, recipe } of all) {
    const group = [
      ...new Set([from.alias, ...(recipe.with ?? []).filter((name) => names.includes(name))]),
    ];
    const joined = groups.find((other) => other.some((name) => group.includes(name)));
    if (joined) joined.push(...group.filter((name) => !joined.includes(name)));
    else groups.push(group);
  }
  return groups.map((group) => ({
    id: group[0]!,
    also: group.slice(1),
    title: `Upgrade ${new Intl.ListFormat('en-GB').format(group)}`,
    isFirst: all.some(({ from, recipe }) => recipe.isFirst && group.includes(from.alias)),
    plan: (now, evidence) => upgradePackages(group, now, evidence),
  }));
}

function oldPackages({ scope, packages }: Draft): Old[] {
  return scope.packages.flatMap((root) =>
    packages.declaredFor(path.join(root, 'package.json')).flatMap((from) => {
      const { recipe, legacy } = entryFor(from.name);
      // A range such as `*` gets the newest release.
      const isOld = isLegacy(from) && (from.major !== undefined || !legacy!.until);
      return recipe && (recipe.appliesTo?.(from) ?? isOld) ? { from, root, recipe } : [];
    }),
  );
}

function upgradePackages(names: string[], draft: Draft, evidence: Evidence): Outcome {
  const next = draft.copy();
  const chosen = oldPackages(draft).filter(({ from }) => names.includes(from.alias));
  try {
    const differences = chosen.flatMap(({ from, root, recipe }) =>
      applyRecipe(recipe, from, root, next),
    );
    const edited = next.changes.map((change) => ({
      ...change,
      before: draft.read(change.path) ?? '',
    }));
    const rewritten = chosen.some(({ recipe }) => recipe.isFirst)
      ? emptyOutcome()
      : rewriteCode(next, evidence);
    const outcome = withPlaces(rewritten, backThrough(edited));
    if (outcome.refusals.length > 0) return outcome;
    draft.adopt(next);
    return { ...outcome, differences };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...emptyOutcome(), refusals: [error.note] };
  }
}
