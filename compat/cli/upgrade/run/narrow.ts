export interface Narrowed<Key> {
  kept: Key[];
  /** Each of these fails, on top of what was kept. */
  blamed: Key[];
  /** The runs ran out before these were told apart. */
  undecided: Key[];
}

/**
 * Finds out which keys can be kept, given that all of them together fail, and that none passes.
 * The largest group is always next, so as many as possible are kept if the runs run out.
 */
export async function narrow<Key>(
  keys: Key[],
  passes: (kept: Key[]) => Promise<boolean>,
  mostRuns: number,
): Promise<Narrowed<Key>> {
  const kept: Key[] = [];
  const blamed: Key[] = [];
  const groups: { keys: Key[]; fails: boolean }[] = [];
  function add(group: Key[], fails: boolean): void {
    if (fails && group.length === 1) blamed.push(...group);
    else groups.push({ keys: group, fails });
    groups.sort((a, b) => b.keys.length - a.keys.length);
  }

  add(keys, true);
  for (let runs = 0; runs < mostRuns && groups.length > 0; runs++) {
    const group = groups.shift()!;
    // The riskiest come first, so the second half is the likelier to pass.
    const split = group.fails ? Math.floor(group.keys.length / 2) : 0;
    const [rest, tried] = [group.keys.slice(0, split), group.keys.slice(split)];
    const hasPassed = await passes([...kept, ...tried]);
    if (hasPassed) kept.push(...tried);
    else add(tried, true);
    if (rest.length > 0) add(rest, hasPassed);
  }
  return { kept, blamed, undecided: groups.flatMap((group) => group.keys) };
}
