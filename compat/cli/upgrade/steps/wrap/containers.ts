import type { CallExpression, Node } from '@babel/types';
import { functionOf } from '../../../analysis/flow/functions';
import { Primitive, type Value } from '../../../analysis/flow/value';
import { Router, Routes } from '../../../analysis/models/routers';
import { keyOf } from '../../../analysis/syntax/nodes';
import type { Style } from '../../../analysis/wiring';
import { groupBy } from '../../../collections';
import { givenMiddleware, type Given } from '../../../plan/stock/given';
import type { Script } from '../../../rewrite/script';
import type { Draft } from '../../draft';
import type { Note } from '../../step';
import type { Styles } from './styles';
import type { Wrapper } from './wrapper';

/** Wraps what is given to a container that cannot call it. */
export class Containers {
  /** What it knows to be misplaced, and cannot wrap. */
  readonly failures: Note[] = [];
  private readonly all: Given[];
  /** The calls of adapters, by their files. */
  private readonly adapters: Map<string, Given[]>;

  constructor(
    private readonly draft: Draft,
    private readonly styles: Styles,
    private readonly wrapper: Wrapper,
    /** Whether a trace saw Koa 1 middleware registered there. */
    private readonly wasOld: (given: Given) => boolean,
  ) {
    const targets = new Set(draft.scope.targets);
    this.all = givenMiddleware(draft.analysis.facts.wiring).filter(({ call }) =>
      targets.has(call.site.path),
    );
    const adapters = this.all.filter(({ host }) => host.converts);
    this.adapters = groupBy(adapters, ({ call }) => call.site.path);
  }

  adapt(): void {
    for (const router of this.draft.analysis.facts.routers as Router[]) {
      if (router.passesNextFirst && !router.isOutOfReach && router.onlyCalls()) this.mix(router);
    }
    for (const given of this.all) {
      const { host } = given;
      const called = host.onlyCalls();
      if (!called) continue;
      if (!(host instanceof Router) || host.isOutOfReach) this.adaptGiven(given, called);
      else if (!host.passesNextFirst) this.adaptOnRouter(given, host);
    }
  }

  private misfitsOf(given: Given, called: Style): Value[] {
    const { styles } = this;
    const found = styles.misfits(given.values, called);
    if (found.length > 0 || called !== 'async' || !this.wasOld(given)) return found;
    return given.values.filter((value) => !styles.of(value));
  }

  private adaptGiven(given: Given, called: Style): void {
    const { host, values, index, call } = given;
    const isLast = index === call.argsFrom(0).length - 1;
    const isList = host.title.startsWith('koa-compose');
    const isMount = host.title.startsWith('koa-mount');
    const misfits = this.misfitsOf(given, called);
    const known = misfits.filter((value) => this.styles.of(value));
    // Before the last argument, what is not shown to be middleware may be a path.
    if (misfits.length === 0 || (known.length === 0 && !isLast)) return;
    if (given.form === 'captures' && index !== 1) return;

    const { script, node, argument } = this.written(given) ?? {};
    if (script && isList) return this.adaptList(given, called, script, node!);
    const mayBePath = !isLast && values.some((value) => value instanceof Primitive);
    const mayHoldPath = argument?.type === 'SpreadElement' && index === 0 && !host.isApp;
    if (!script || !argument || mayBePath || mayHoldPath) {
      if (known.length > 0) this.fail(given, called);
    } else if (!this.isAdapted(script, argument, called)) {
      const mayBeApp = (value: Value): boolean =>
        this.styles.isApp(value) || !this.styles.of(value);
      if (isMount && values.some(mayBeApp)) this.wrapper.wrapMounted(script, argument);
      else this.convert(given, misfits, called, script, argument);
    }
  }

  private adaptList(given: Given, called: Style, script: Script, node: CallExpression): void {
    const [list] = node.arguments;
    const items = list?.type === 'ArrayExpression' ? list.elements : undefined;
    const open = items?.filter((item) => item && !this.isAdapted(script, item, called));
    if (!open || open.some((item) => item!.type === 'SpreadElement')) {
      return this.wrapper.composeInstead(script, node);
    }
    // The flow does not tell the items apart, but the text shows some of them.
    const misfits = this.misfitsOf(given, called);
    const isOwn = (item: Node): boolean => {
      const written = script.tree.valueOf(item);
      const declared = written.type === 'Identifier' && script.tree.declarationOf(written);
      const fn = declared ? script.tree.parentOf(declared)! : written;
      if (!/Function/.test(fn.type) || (declared && 'id' in fn && fn.id !== declared)) return false;
      return !misfits.some((value) => {
        const place = functionOf(value)?.place;
        return place?.path === script.path && place.start === fn.start;
      });
    };
    for (const item of open as Node[]) {
      if (!isOwn(item)) this.convert(given, misfits, called, script, item);
    }
  }

  /** Only stock Koa leaves a router to itself. */
  private adaptOnRouter(given: Given, router: Router): void {
    const isForeign = (value: Value): boolean =>
      value instanceof Routes && value.router.passesNextFirst;
    if (given.values.some(isForeign)) return this.mix(router);
    const misfits = this.misfitsOf(given, 'async').filter((value) => !(value instanceof Routes));
    const isPath = given.mayBePath && given.call.args.length > 1 && given.index === 0;
    if (!misfits.some((value) => !isPath || this.styles.of(value))) return;

    const { script, argument } = this.written(given) ?? {};
    if (script && argument && this.isAdapted(script, argument, 'async')) return;
    const isPlain =
      given.form === 'middleware' &&
      argument?.type !== 'SpreadElement' &&
      given.values.length === given.call.args[given.index]?.values.length &&
      given.values.every((value) => this.styles.suitsKoaConvert(value));
    if (script && argument && isPlain) this.wrapper.wrapInKoaConvert(script, argument);
    else this.mix(router);
  }

  private mix(router: Router): void {
    const { site, via } = router.construction.call;
    const found = via === 'new' || !via ? this.wrapper.callAt(site) : undefined;
    if (found) return this.wrapper.wrap(found.script, found.node, 'mixed');
    const text = `This router has handlers that ${router.title} cannot call. Wrap it in mixed() from koexist/compat.`;
    this.failures.push({ text, at: site });
  }

  private convert(
    { form }: Given,
    misfits: Value[],
    called: Style,
    script: Script,
    node: Node,
  ): void {
    const { styles, wrapper } = this;
    if (called === 'generator') return wrapper.wrap(script, node, 'convert.back');
    if (form === 'captures') return wrapper.wrap(script, node, 'convert.route');
    const isBare = node.type !== 'SpreadElement' && misfits.every(styles.suitsKoaConvert);
    if (styles.isOnStock && isBare) wrapper.wrapInKoaConvert(script, node);
    else wrapper.wrap(script, node, 'convert');
  }

  /** Whether it is an adapter's result, once any that was for the other style is taken away. */
  private isAdapted(script: Script, given: Node, called: Style): boolean {
    const node = script.tree.valueOf(given);
    const isAdapter = this.adapters
      .get(script.path)
      ?.some(({ call: { site } }) => site.start! >= node.start! && site.end === node.end);
    if (
      node.type === 'CallExpression' &&
      /^\(\(app\) => compose/.test(script.editor.original(node))
    )
      return true;
    if (!isAdapter || node.type !== 'CallExpression') return false;
    const name = keyOf(node.callee) ?? script.editor.original(node.callee);
    const style = name === 'back' ? 'generator' : /^(route|convert)/.test(name) ? 'async' : called;
    if (style === called) return true;
    if (node !== given || name !== 'back') return false;
    this.wrapper.unwrap(script, node);
    return true;
  }

  private written({
    call,
    index,
  }: Given): { script: Script; node: CallExpression; argument?: Node } | undefined {
    const found = call.site.isWritten && !call.via ? this.wrapper.callAt(call.site) : undefined;
    if (!found) return undefined;
    // All that follows a spread is one value to the flow.
    const isShared = index === call.args.length && found.node.arguments.length > index + 1;
    return { ...found, argument: isShared ? undefined : found.node.arguments[index] };
  }

  private fail({ call, host }: Given, called: Style): void {
    const [what, adapter] =
      called === 'async' ? ['a generator', 'convert'] : ['async middleware', 'convert.back'];
    const text = `${host.title} is given ${what} here, which it cannot call, in a way that cannot be edited. Wrap that in ${adapter}() from koexist's compat.`;
    this.failures.push({ text, at: call.site });
  }
}
