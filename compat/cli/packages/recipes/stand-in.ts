import type { Script } from '../../rewrite/script';
import { appendFunction } from '../../rewrite/script/append';
import type { Imported } from '../../rewrite/script/imported';
import type { Work } from '../recipe';
import { expectPlain } from './each-call';

/** A function in the app that does what the old package did, where no option of the new one can. */
export interface StandIn {
  /** The package that it calls, and the named export, if it is one. */
  successor: string;
  member?: string;
  /** A name for the variable that holds that export. */
  holder: string;
  /** Its name, unless it takes over that of the app's variable. */
  name: string;
  /** Its declaration, as `appendFunction` takes it. */
  code(name: string, exported: string, script: Script): string;
}

/** Has the app's uses of the old package call the stand-in. It redirects the imports too. */
export function standIn(work: Work, spec: StandIn): void {
  const { alias } = work.from;
  for (const script of work.importers()) {
    const imports = script.importsOf(alias);
    for (const imported of imports) {
      expectPlain(work, script, imported);
      if (imported.subpath) {
        const text = `${alias}/${imported.subpath} is imported, which ${spec.successor} may lack. Import only the package, and upgrade again.`;
        work.refuse(text, script.spotOf(imported.node));
      }
    }
    const used = imports.filter(({ uses }) => uses.length > 0);
    const first = used.find((imported) => isAtTop(script, imported));
    const inline = used.filter((other) => other !== first && other.node.type === 'CallExpression');
    const canShare = !first || script.tree.isTopLevel(first.local!);
    const second = used.find((other) => other !== first && !(canShare && inline.includes(other)));
    if (second) {
      const text = `${alias} is imported twice in this file. Import it once, and upgrade again.`;
      work.refuse(text, script.spotOf(second.node));
    }
    const name = first?.local!.name ?? script.freeName(spec.name);
    for (const imported of imports) {
      if (inline.includes(imported)) script.replace(imported.node, name);
      else script.redirect(imported, spec.successor);
    }
    if (used.length === 0) continue;

    const exported = first
      ? rebind(script, first, spec)
      : `require('${spec.successor}')${spec.member ? `.${spec.member}` : ''}`;
    appendFunction(script, spec.code(name, exported, script));
  }
}

function isAtTop({ tree }: Script, { local }: Imported): boolean {
  const holders = local ? tree.ancestorsOf(local) : [];
  return holders.length > 0 && holders.every(({ type }) => !/Statement|Export|Static/.test(type));
}

/** Gives the import another variable, and says how to reach the export through it. */
function rebind(script: Script, { node, local }: Imported, { member, holder }: StandIn): string {
  const name = script.freeName(holder);
  const specifier = script.tree.parentOf(local!)!;
  if (!member || node.type === 'TSExternalModuleReference') {
    script.replace(local!, name);
    return member ? `${name}.${member}` : name;
  }
  const picked = node.type === 'ImportDeclaration' ? `${member} as ${name}` : `${member}: ${name}`;
  script.replace(node.type === 'ImportDeclaration' ? specifier : local!, `{ ${picked} }`);
  return name;
}

/** Joins the parts of a template that are needed. */
export function lines(...parts: (string | false)[]): string {
  return parts.filter((part) => part !== false).join('\n');
}
