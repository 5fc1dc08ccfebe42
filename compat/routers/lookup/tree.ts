import { foldCase, SEGMENT, type Prefix } from './prefix';

/** Keeps numbers under prefixes, and finds those whose prefix a path has. */
export class PrefixTree {
  private numbers: number[] | undefined = undefined;
  /** Most steps have one branch, which is quicker to reach without the map. */
  private firstStep = SEGMENT;
  private firstBranch: PrefixTree | undefined = undefined;
  private branches: Map<number, PrefixTree> | undefined = undefined;
  private afterSegment: PrefixTree | undefined = undefined;

  add(prefix: Prefix, number: number): void {
    const leaf = prefix.reduce<PrefixTree>((tree, step) => tree.grow(step), this);
    (leaf.numbers ??= []).push(number);
  }

  /** In rising order. */
  find(path: string): number[] {
    const found: number[] = [];
    PrefixTree.collect(this, path, 0, found);
    return found;
  }

  private grow(step: number): PrefixTree {
    if (step === SEGMENT) return (this.afterSegment ??= new PrefixTree());
    if (!this.firstBranch) this.firstStep = step;
    if (step === this.firstStep) return (this.firstBranch ??= new PrefixTree());
    this.branches ??= new Map();
    if (!this.branches.has(step)) this.branches.set(step, new PrefixTree());
    return this.branches.get(step)!;
  }

  private static collect(root: PrefixTree, path: string, from: number, found: number[]): void {
    let tree: PrefixTree | undefined = root;
    for (let at = from; tree; at++) {
      if (tree.numbers) for (const number of tree.numbers) insert(number, found);
      const slash = tree.afterSegment ? path.indexOf('/', at) : -1;
      if (slash !== -1) PrefixTree.collect(tree.afterSegment!, path, slash + 1, found);
      if (at === path.length) return;
      const step = foldCase(path.charCodeAt(at));
      tree = step === tree.firstStep ? tree.firstBranch : tree.branches?.get(step);
    }
  }
}

/** The numbers come in a few rising runs, for which this beats `sort`. */
function insert(number: number, sorted: number[]): void {
  let at = sorted.length;
  for (; at > 0 && sorted[at - 1]! > number; at--) sorted[at] = sorted[at - 1]!;
  sorted[at] = number;
}
