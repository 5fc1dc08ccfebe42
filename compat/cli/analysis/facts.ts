import type { BehaviourId } from '../../behaviours';
import type { Call } from './flow/call';
import { Flow, type Cell } from './flow/cell';
import type { Fn } from './flow/functions';
import type { Host } from './flow/uses';
import type { TestRunner, TestUse } from './flow/uses';
import { UNKNOWN, type Place, type Value } from './flow/value';
import type { Runner, Wait } from './flow/wait';
import { Loads } from './loading/loads';
import { Wiring } from './wiring';
import type { Package } from '../project/packages';

interface Solving {
  /** May give functions a use, both before the worst is assumed and after. */
  adopt: () => void;
  /** May too, once all else is known. */
  adoptTheRest: () => void;
  /** Connects the computed loads whose paths have come to light, and says whether there were any. */
  link: (isFinal: boolean) => boolean;
}

/** A call that adapts the value in `inner`, and can go once that value is async. */
export interface Wrapper {
  kind: 'co' | 'co.wrap' | 'convert';
  call: Call;
  inner: Cell;
  /** The function that `co.wrap` gives, or one that stands for the call of `co`. */
  made?: Fn;
}

/** Code that depends on the version of Koa, if `receiver` turns out to be a context. */
export interface BehaviourUse {
  id: BehaviourId;
  place: Place;
  subject: string;
  receiver: Cell;
  /** The receiver is called `ctx`, or is `this` in this generator. */
  hint: boolean | Fn;
  hasExactForm: boolean;
  /** The last argument of `throw` or `assert`, if only its values can show that it is a status. */
  status?: { cell: Cell; isNamedSo: boolean };
}

/** An import of one of the entry points that koexist adds, such as `koa/compat`. */
export interface EntryImport {
  place: Place;
  specifier: string;
  from: Package;
}

/** One `new Router()` in the source. */
export interface RouterFacts extends Host {
  place: Place;
  isMixed: boolean;
}

/** What TypeScript declares in the project. */
export interface DeclaredTypes {
  /** The names of interfaces and aliases, and of the aliases that mention an iterator. */
  declared: Set<string>;
  iterating: Set<string>;
  members: { name: string; text: string; place: Place }[];
}

/** All that is kept of a project's code. It holds no syntax tree, so memory stays small. */
export class Facts {
  readonly flow = new Flow();
  readonly loads = new Loads(this.flow);
  readonly functions: Fn[] = [];
  readonly calls: Call[] = [];
  readonly toPromiseCalls: { wait: Wait; call: Call }[] = [];
  readonly wrappers: Wrapper[] = [];
  readonly runners: Runner[] = [];
  readonly apps: { call: Call; koa: Package }[] = [];
  readonly routers: RouterFacts[] = [];
  readonly wiring = new Wiring();
  readonly behaviours: BehaviourUse[] = [];
  readonly entryImports: EntryImport[] = [];
  /** What each import of a package gives. */
  readonly libraries = new Set<Value>();
  /** Where the project itself asks whether something is a generator. */
  readonly generatorTests: { place: Place; tested: Cell }[] = [];
  readonly types: DeclaredTypes = { declared: new Set(), iterating: new Set(), members: [] };
  /** The files that give the name `Promise` a meaning of their own. */
  readonly shadowPromise = new Set<string>();
  /** The files from which an import of `toPromise` or `convert` would not resolve. */
  withoutHelpers: ReadonlySet<string> = new Set();
  /** What runs a test, if that is known. */
  runnerOf: (use: TestUse) => TestRunner | undefined = ({ runner }) => runner;

  /** Follows every value, and then assumes the worst wherever the trail ends. */
  solve({ adopt, adoptTheRest, link }: Partial<Solving> = {}): void {
    const settle = (isFinal = false): void => {
      do this.flow.solve();
      while (link?.(isFinal));
    };
    settle();
    adopt?.();
    // A path that is known only at the end can lead to a file with more functions.
    for (let done = -1; done < this.functions.length;) {
      settle();
      const fresh = this.functions.slice(Math.max(done, 0));
      done = this.functions.length;
      for (const fn of fresh) {
        if (fn.uses.length > 0) continue;
        const how = 'is returned to a caller that migrate cannot see';
        const exit = { how, place: fn.place, isReturned: true };
        // The `this` of a module's function is as likely a context as the module.
        fn.assumeUnseenCaller(exit, fn.isMethod ? 'holder' : 'any');
      }
      settle();
      for (const call of this.calls) if (call.site.callees.length === 0) UNKNOWN.call(call);
      settle(true);
    }
    adopt?.();
    adoptTheRest?.();
    settle(true);
    this.calls.length = 0;
  }
}
