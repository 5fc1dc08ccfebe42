import path from 'node:path';
import type { CallExpression, Node } from '@babel/types';
import type { Place } from '../../../analysis/flow/value';
import { isPath } from '../../../analysis/syntax/nodes';
import { remember } from '../../../collections';
import { projectRoot } from '../../../project/discover';
import { isParenthesized, spanOf } from '../../../rewrite/editor';
import { isTight } from '../../../rewrite/expressions';
import { Imports, type Helper } from '../../../rewrite/imports';
import type { Script } from '../../../rewrite/script';
import type { Draft } from '../../draft';
import { Scripts } from '../scripts';

const KOA_CONVERT = '^2.0.0';

/** Puts adapters around expressions and takes them away, with the imports that this takes. */
export class Wrapper {
  private readonly scripts: Scripts;
  private readonly imports = new Map<Script, Imports>();
  private readonly edited = new Set<Node>();
  /** What either `convert` would do for. A file gets only one of the two. */
  private readonly bare = new Map<Script, Node[]>();
  private readonly useOwnConvert = new Set<Script>();

  constructor(private readonly draft: Draft) {
    this.scripts = new Scripts(draft);
  }

  /** Nothing for a call that a library makes. */
  callAt(place: Place): { script: Script; node: CallExpression } | undefined {
    const script = this.scripts.at(place.path);
    const node = script.nodeAt(place);
    return node && 'arguments' in node ? { script, node: node as CallExpression } : undefined;
  }

  /** `adapter` is a helper, or a member of one such as `convert.back`. */
  wrap(script: Script, node: Node, adapter: string): void {
    this.once(node, () => {
      const name = this.need(script, adapter);
      const { editor } = script;
      if (node.type !== 'SpreadElement') {
        const isList = node.type === 'SequenceExpression';
        return editor.wrap(spanOf(node), `${name}(${isList ? '(' : ''}`, isList ? '))' : ')');
      }
      editor.wrap(spanOf(node), '...[', `].map((each) => ${name}(each))`);
    });
  }

  wrapInKoaConvert(script: Script, node: Node): void {
    remember(this.bare, script, () => []).push(node);
  }

  /** For what koa-mount is given, if that may be an app. */
  wrapMounted(script: Script, node: Node): void {
    this.once(node, () => {
      const compose = this.need(script, 'compose');
      const stackOf = (app: string): string => `${compose}(${app}.middleware ?? [${app}])`;
      if (isPath(node)) script.replace(node, stackOf(script.editor.original(node)));
      else script.editor.wrap(spanOf(node), `((app) => ${stackOf('app')})(`, ')');
    });
  }

  /** Puts koexist's `compose`, which takes any style and sees later changes, for koa-compose's. */
  composeInstead(script: Script, { callee }: CallExpression): void {
    const imported = script
      .importsOf('koa-compose')
      .find(({ uses, local }) => local && uses.includes(callee));
    this.once(imported?.node ?? callee, () => {
      if (!imported) return script.replace(callee, this.need(script, 'compose'));
      const local = imported.local!;
      script.redirect(imported, this.specifierFor(script));
      if (imported.node.type !== 'ImportDeclaration') {
        return script.editor.suffix(imported.node.end!, '.compose');
      }
      const binding = local.name === 'compose' ? 'compose' : `compose as ${local.name}`;
      script.replace(script.tree.parentOf(local)!, `{ ${binding} }`);
    });
  }

  /** Leaves the one argument of a call in its place. */
  unwrap(script: Script, call: CallExpression): void {
    const inner = call.arguments[0]!;
    const isArgument = (script.tree.parentOf(call) as CallExpression).callee !== call;
    if (isParenthesized(inner) || !(isArgument || isTight(inner))) return;
    this.once(call, () => {
      script.editor.drop({ start: call.start!, end: inner.start! });
      script.editor.drop({ start: inner.end!, end: call.end! });
      const name = /^[\w$]+/.exec(script.editor.original(call.callee))![0];
      script.release(name);
    });
  }

  /** Says whether anything changed. */
  save(): boolean {
    for (const [script, nodes] of this.bare) this.convertBare(script, nodes);
    for (const imports of this.imports.values()) imports.addMissing();
    return this.scripts.save();
  }

  private convertBare(script: Script, nodes: Node[]): void {
    const importsOwn = script
      .importsOf(this.specifierFor(script))
      .some(({ node }) => /\bconvert\b/.test(script.editor.original(script.tree.parentOf(node)!)));
    if (importsOwn || this.useOwnConvert.has(script)) {
      for (const node of nodes) this.wrap(script, node, 'convert');
      return;
    }
    const name = script.need('koa-convert', 'convert');
    for (const node of nodes)
      this.once(node, () => script.editor.wrap(spanOf(node), `${name}(`, ')'));

    const root = projectRoot(path.dirname(script.path));
    const manifest = this.draft.manifest(root);
    manifest.add('koa-convert', manifest.ranges.get('koa-convert') ?? KOA_CONVERT);
    this.draft.writeManifest(root, manifest);
  }

  private need(script: Script, adapter: string): string {
    const [helper, ...members] = adapter.split('.');
    if (helper === 'convert') this.useOwnConvert.add(script);
    const options = { specifier: this.specifierFor(script), isModule: script.isModule };
    const imports = remember(this.imports, script, () => new Imports(script.editor, options));
    return [imports.need(helper as Helper), ...members].join('.');
  }

  private specifierFor({ path: file }: Script): string {
    return `${this.draft.packages.koexistFor(file)?.alias ?? 'koexist'}/compat`;
  }

  /** One place in the source may be reached in several ways. */
  private once(node: Node, edit: () => void): void {
    if (this.edited.has(node)) return;
    this.edited.add(node);
    edit();
  }
}
