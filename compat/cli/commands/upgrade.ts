import { existsSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { declaredDependencies } from '../project/dependencies';
import { projectRoot } from '../project/discover';
import { unfinishedWrite } from '../project/save';
import { scopeOf } from '../project/scope';
import { shortfalls, summarise, type Summary } from '../report/upgrade';
import { adviceOnKoa1 } from '../upgrade/koa';
import { preview } from '../upgrade/preview';
import { carryOut, type Settings } from '../upgrade/run';
import { Interrupted, interruptible } from '../upgrade/run/signals';
import { readState } from '../upgrade/run/state';
import { UserError } from '../user-error';

const HELP = `Usage: koexist upgrade [options] [steps]

Takes the app to Koa 3, one step at a time: its own code, each old package, and
the behaviours. After each step it installs and runs the tests, and undoes the
step if they fail. A package's name selects its step.
Without --write, it prints the plan.

Options:
  --write           Make the changes. It needs a clean git tree
  --unsafe          Also rewrite what only its shape speaks for, if the tests pass
  --stock           End on stock Koa 3, without koexist
  --commit          Make a commit for each step
  --test <command>  Check with this, and not with the test script
  --no-test         Check nothing
  -h, --help        Show this help
  -v, --version     Show the version

Exits with 0, with 1 if a step failed or one that was asked for is refused,
and with 2 on an error, such as tests that fail already.`;

const OPTIONS = {
  write: { type: 'boolean' },
  unsafe: { type: 'boolean' },
  stock: { type: 'boolean' },
  commit: { type: 'boolean' },
  test: { type: 'string' },
  'no-test': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

export async function upgrade(args: string[]): Promise<number> {
  const { values, positionals: names } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
  });
  const { write, unsafe = false, stock = false, commit = false, test } = values;
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (test !== undefined && values['no-test'])
    throw new UserError('Give --test or --no-test, and not both.');
  if (test?.trim() === '')
    throw new UserError('--test needs a command, such as --test "make test".');
  const root = projectRoot(process.cwd());
  if (!existsSync(path.join(root, 'package.json'))) {
    throw new UserError(
      `There is no package.json in or above ${root}. Run this in the app's folder.`,
    );
  }
  // Refuses a package.json that is not valid.
  declaredDependencies(root);

  const settings = { names, unsafe, stock, commit, test: test ?? !values['no-test'] };
  if (!write) return report(plan(root, settings));
  try {
    return report(await interruptible((signal) => carryOut(root, settings, signal)));
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    console.error('Stopped. The steps that passed are kept: run this again to go on.');
    return error.raise();
  }
}

function plan(root: string, settings: Settings): Summary {
  const scope = scopeOf([root], root);
  const pending = readState(root)?.pending;
  const warnings = [
    pending
      ? `The step "${pending.title}" is unfinished. This plan counts it as done, but --write undoes it first.`
      : unfinishedWrite(scope.files),
    adviceOnKoa1(scope),
  ];
  return {
    ...preview(scope, settings, settings.unsafe),
    warnings: warnings.flatMap((text) => text ?? []),
  };
}

function report(summary: Summary): number {
  console.log(summarise(summary));
  return shortfalls(summary).length > 0 ? 1 : 0;
}
