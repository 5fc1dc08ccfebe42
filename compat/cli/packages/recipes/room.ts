import type { Work } from '../recipe';

/** Refuses if the app has another major version of a successor, which would change with it. */
export function expectRoomFor(work: Work, name: string, major: number): void {
  const present = work.find(name);
  if (!work.manifest.ranges.has(name) || (present.major ?? major) === major) return;
  work.refuse(
    `${name} ${major} would replace ${work.from.alias}, but the app has ${name} ${present.major} too. Upgrade ${name} first.`,
  );
}
