import path from 'node:path';
import { isLegacy } from '../packages';
import { suggest } from '../suggest';
import { UserError } from '../user-error';
import type { Draft } from './draft';
import type { Step } from './step';
import { stepsFor } from './steps';

export interface Choice {
  /** Without any, every step is taken. */
  names: string[];
  stock: boolean;
}

export interface Selection {
  steps: Step[];
  /** The ids of those that were asked for by name or by `--stock`, and so have to succeed. */
  required: Set<string>;
}

/** `finished` has the names that an interrupted run has dealt with, and that may be gone by now. */
export function select(draft: Draft, { names, stock }: Choice, finished: string[] = []): Selection {
  const usual = stepsFor(draft, { stock: false });
  const withStock = stepsFor(draft, { stock: true });
  const isForStock = ({ id }: Step): boolean => !usual.some((step) => step.id === id);
  const isNamed = (step: Step): boolean => namesOf(step).some((name) => names.includes(name));

  const known = [...new Set(withStock.flatMap(namesOf))];
  for (const name of names) {
    if (!known.includes(name) && !finished.includes(name)) checkUpToDate(name, known, draft);
  }
  const all = stock || withStock.filter(isForStock).some(isNamed) ? withStock : usual;
  const required = all.filter((step) => isNamed(step) || (stock && isForStock(step)));
  const isTaken = (step: Step): boolean =>
    required.includes(step) || (Boolean(step.isFirst) && required.some(({ isFirst }) => !isFirst));
  return {
    steps: names.length > 0 ? all.filter(isTaken) : all,
    required: new Set(required.map(({ id }) => id)),
  };
}

function namesOf({ id, also = [] }: Step): string[] {
  return [id, ...also];
}

/** It is no mistake to name a package that needs no upgrade, as a second run would. */
function checkUpToDate(name: string, known: string[], { scope, packages }: Draft): void {
  const declared = scope.packages
    .flatMap((folder) => packages.declaredFor(path.join(folder, 'package.json')))
    .filter(({ alias }) => alias === name);
  const list = `The steps for this project are ${new Intl.ListFormat('en-GB').format(known)}.`;
  if (declared.length === 0) {
    const meant = suggest(name, known);
    const hint = meant ? ` Did you mean "${meant}"?` : '';
    throw new UserError(`"${name}" is neither a step nor a dependency.${hint} ${list}`);
  }
  if (name === 'koa') throw new UserError(`To end on stock Koa 3, use --stock. ${list}`);
  if (declared.some(isLegacy)) {
    throw new UserError(
      `koexist has no recipe for ${name}: koexist check says what to do. ${list}`,
    );
  }
  console.error(`koexist knows of no upgrade that ${name} needs.`);
}
