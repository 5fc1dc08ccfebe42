import type { FileProblem, SourceFile, Survey } from '../model';
import { modelOf } from '../packages';
import { readSource } from '../project/read';
import { compareText } from '../project/stored-file';
import { Facts } from '../analysis/facts';
import { Linker } from '../analysis/loading/linker';
import { Modules } from '../analysis/modules';
import { Packages, type Planned } from '../project/packages';
import { planBehaviours } from './version-differences';
import { noteConventions } from './conventions';
import { filesWithoutHelpers } from './helpers';
import { Verdicts } from './decide';
import { planGenerator, planPlainHandler } from './functions';
import { planApps, planEntryImports } from './koa';
import { Plan } from './plan';
import type { Evidence } from './evidence';
import { Guesses } from './guesses';
import { Libraries } from './libraries';
import { Observed, type Observer } from './observed';
import type { TestRunner } from '../analysis/flow/uses';
import { remember } from '../collections';
import { globalRunnerFor } from '../project/test-runners';
import { assignRoles } from './roles';
import { WaitPlanner } from './waits';
import { planRunner, planWrapper } from './wrappers';
import { registerStandalone } from './standalone';
import { assumeTheWorst, readFile } from '../analysis/syntax/file';

export interface Options {
  /** The whole project, as absolute paths. */
  files: string[];
  /** The files to report on, and to change. */
  targets: string[];
  onProgress?(done: number, total: number): void;
  read?(path: string): SourceFile | FileProblem;
  /** Changes of dependencies that are to count as installed. */
  planned?: Planned;
  observe?: Observer;
  /** Go by the shape of the code, where it does not prove a rewrite safe. */
  unsafe?: boolean;
  /** The keys of the assumptions that `unsafe` must not make. */
  refused?: ReadonlySet<string>;
}

export interface Analysis {
  plan: Plan;
  facts: Facts;
  packages: Packages;
  problems: FileProblem[];
}

/** What stands between the target files and stock Koa 3. */
export function survey(options: Options): Survey {
  const { plan, problems } = analyse(options);
  return { findings: plan.findings, middleware: plan.middleware, problems };
}

/** Reads each file, follows values across the project, and then decides what can change. */
export function analyse(options: Options): Analysis {
  const { files, onProgress, read = readSource } = options;
  const facts = new Facts();
  const packages = new Packages(options.planned);
  const modules = new Modules(files, facts, packages, modelOf);
  const problems: FileProblem[] = [];
  const texts = new Map<string, string>();
  const linker = new Linker(facts.loads, modules, facts.flow);
  function add(path: string, isListed: boolean): void {
    const source = read(path);
    if ('ast' in source && options.unsafe) texts.set(path, source.text);
    if ('ast' in source) return readFile(source, facts, modules);
    if (isListed) problems.push(source);
    assumeTheWorst(path, source.line, facts, modules);
  }
  files.forEach((path, index) => {
    add(path, true);
    onProgress?.(index + 1, files.length);
  });
  noteConventions(facts, modules, packages);
  facts.withoutHelpers = filesWithoutHelpers(files, packages);
  const globalRunners = new Map<string, TestRunner | undefined>();
  facts.runnerOf = ({ runner, place: { path } }) =>
    runner ?? remember(globalRunners, path, () => globalRunnerFor(path, packages));
  const { observe, unsafe, refused } = options;
  const evidence: Evidence = { unsafe, refused };
  facts.solve({
    adopt: () => registerStandalone(facts, packages),
    adoptTheRest() {
      evidence.observed = observe && new Observed(facts, observe);
      assignRoles(facts, evidence);
    },
    link(isFinal) {
      const unread = modules.unread.splice(0);
      for (const path of unread) add(path, false);
      return unread.length > 0 || linker.advance(isFinal);
    },
  });
  const plan = new Plan(new Set(options.targets), texts);
  fill(plan, facts, packages, evidence);
  return { plan, facts, packages, problems };
}

function fill(plan: Plan, facts: Facts, packages: Packages, evidence: Evidence): void {
  const { targets } = plan;
  const libraries = new Libraries(facts, packages);
  const verdicts = new Verdicts(facts, targets, evidence, libraries);
  const guesses = evidence.unsafe ? new Guesses(facts, verdicts, libraries) : undefined;
  const waits = new WaitPlanner(verdicts, guesses, plan, libraries);
  for (const fn of facts.functions) {
    if (!targets.has(fn.place.path)) continue;
    if (verdicts.isCoroutine(fn)) planGenerator(fn, verdicts, waits, plan);
    else if (!fn.isGenerator) planPlainHandler(fn, plan);
  }
  for (const wrapper of facts.wrappers) planWrapper(wrapper, verdicts, plan);
  for (const runner of facts.runners) planRunner(runner, verdicts, plan);
  waits.planToPromiseCalls(facts);
  planApps(facts, plan);
  planEntryImports(facts, packages, plan);
  planBehaviours(facts, packages, verdicts, plan);
  plan.findings.sort((a, b) => compareText(a.path, b.path) || a.line - b.line);
}
