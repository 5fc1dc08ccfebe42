import type { Work } from '../recipe';

/** Puts a release in the place of the old one, and has each import name it. */
export function swap(work: Work, name: string, range: string): void {
  const { alias } = work.from;
  for (const script of work.importers()) {
    for (const imported of script.importsOf(alias)) {
      if (imported.subpath) {
        const text = `${alias}/${imported.subpath} is imported, which ${name} ${range} may lack. Import only the package, and upgrade again.`;
        work.refuse(text, script.spotOf(imported.node));
      }
      if (name !== alias) script.redirect(imported, name);
    }
  }
  work.manifest.replace(alias, name, range);
}
