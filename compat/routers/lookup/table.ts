import { types } from 'node:util';
import type { Route, Router } from '../hosts';
import { Watch } from './changes';
import { isKnownMatch, isKnownTest } from './known';
import { prefixOf } from './prefix';
import { PrefixTree } from './tree';

/** With fewer routes, it is quicker to try each. */
const FEWEST_ROUTES = 6;
const LONGEST_REST = 1024;

export type MatchArguments = Parameters<Router['match']>;
export type Matched = ReturnType<Router['match']>;

interface Built {
  watch: Watch;
  tree: PrefixTree;
  /** The classes of the routes, each with the `match` that it had. */
  classes: { prototype: Route; match: unknown }[];
}

/** The index of one router's routes, which follows their changes. */
export class Table {
  private knownMatch: unknown = undefined;
  private built: Built | undefined = undefined;
  /** It waits longer before each new index, so that routes that keep changing cost little. */
  private rest = 0;
  private rested = 0;

  constructor(private readonly isOn: boolean) {}

  /** Calls the router's `match` on the routes that may match the path. */
  match(router: Router, match: Router['match'], args: MatchArguments): Matched {
    if (match !== this.knownMatch && isKnownMatch(match)) this.knownMatch = match;
    const [path] = args;
    const mayIndex = this.isOn && match === this.knownMatch && typeof path === 'string';
    const stack = mayIndex ? this.candidates(router.stack, path) : undefined;
    // A known `match` reads nothing else of its router.
    return match.apply(stack ? { stack } : router, args);
  }

  /** In their order. Nothing if all have to be tried. */
  private candidates(stack: Route[], path: string): Route[] | undefined {
    if (!this.built || !isCurrent(this.built, stack)) this.renew(stack);
    if (!this.built) return undefined;
    const { tree, watch } = this.built;
    return tree.find(path).map((at) => watch.routes[at]!);
  }

  private renew(stack: Route[]): void {
    this.built?.watch.end();
    this.built = undefined;
    if (this.rested++ < this.rest) return;
    this.rested = 0;
    this.rest = Math.min(2 * this.rest + 1, LONGEST_REST);
    if (Array.isArray(stack) && stack.length >= FEWEST_ROUTES) this.built = build(stack);
  }
}

function build(stack: Route[]): Built | undefined {
  const watch = Watch.start(stack);
  if (!watch) return undefined;
  const tree = new PrefixTree();
  const classes = new Map<Route, unknown>();
  watch.routes.forEach((route, at) => {
    const isKnown = watch.covers(route) && isKnownTest(route.match) && isPlainRegExp(route.regexp);
    tree.add(isKnown ? prefixOf(route.regexp!) : [], at);
    if (isKnown) classes.set(Object.getPrototypeOf(route) as Route, route.match);
  });
  return {
    watch,
    tree,
    classes: Array.from(classes, ([prototype, match]) => ({ prototype, match })),
  };
}

function isCurrent({ watch, classes }: Built, stack: Route[]): boolean {
  for (const { prototype, match } of classes) if (prototype.match !== match) return false;
  return watch.holds(stack);
}

function isPlainRegExp(value: unknown): boolean {
  return (
    types.isRegExp(value) &&
    value.constructor.name === 'RegExp' &&
    !Object.hasOwn(value, 'test') &&
    !Object.hasOwn(value, 'exec')
  );
}
