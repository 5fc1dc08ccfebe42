import { isFunction, traverseFast, type Node } from '@babel/types';
import type { Operand } from '../flow/wait';
import { textOf, type Env } from './env';
import { callsMethod, isMember } from './nodes';
import { expectOperand, holdersIn, readsOf, watch } from './operands';

/**
 * Describes an array that these statements declare and fill by `pushes` calls of `push`. Nothing if
 * they do more than loop, test and name values, since that could tell when an item starts.
 */
export function expectFilling(
  name: string,
  statements: Node[],
  pushes: number,
  env: Env,
): Operand | undefined {
  const filling = new Filling(name, env);
  const isPlain = statements.every((statement) => filling.accepts(statement));
  if (!isPlain || pushes === 0 || filling.pushes !== pushes || filling.sharesVariables())
    return undefined;
  return filling.operand();
}

class Filling {
  pushes = 0;
  private readonly items: Node[] = [];
  /** The expressions that decide what is pushed. */
  private readonly controls: Node[] = [];
  private readonly lists: Node[] = [];
  /** The texts of what has been read without a throw by the time that an item is made. */
  private readonly present = new Set<string>();
  /** The variables that differ from turn to turn, and those of them that all turns share. */
  private readonly varying = new Set<string>();
  private readonly shared = new Set<string>();
  private readonly callbacks = new Set<Node>();
  private depth = 0;
  private hasBranch = false;

  constructor(
    private readonly name: string,
    private readonly env: Env,
  ) {}

  accepts(node: Node | null | undefined): boolean {
    switch (node?.type) {
      case undefined:
      case 'EmptyStatement':
        return true;
      case 'BlockStatement':
        return node.body.every((each) => this.accepts(each));
      case 'ExpressionStatement':
        return this.accepts(node.expression);
      case 'ContinueStatement':
      case 'BreakStatement':
        return this.depth > 0 && !node.label;
      case 'IfStatement':
        this.hasBranch = true;
        return (
          this.control(node.test) && this.accepts(node.consequent) && this.accepts(node.alternate)
        );
      case 'VariableDeclaration':
        return node.declarations.every(({ id, init }) => this.declares(id, init, node.kind));
      case 'ForStatement':
        return (
          this.accepts(node.init) &&
          this.control(node.test) &&
          this.inLoop(() => this.accepts(node.body) && this.accepts(node.update))
        );
      case 'ForOfStatement':
      case 'ForInStatement': {
        const { left, right, body } = node;
        if (left.type !== 'VariableDeclaration') return false;
        const { id } = left.declarations[0]!;
        return this.declares(id, undefined, left.kind) && this.loops(right, id, body);
      }
      case 'UpdateExpression':
        return node.argument.type === 'Identifier' && this.counts(node.argument.name);
      case 'AssignmentExpression':
        return (
          node.left.type === 'Identifier' && this.counts(node.left.name) && this.control(node.right)
        );
      default:
        return this.acceptsCall(node!);
    }
  }

  /** Whether a generator might read a variable that has moved on by the time that co starts it. */
  sharesVariables(): boolean {
    let isShared = false;
    traverseFast(this.env.frame.body!, (node) => {
      if (!isFunction(node) || this.callbacks.has(node)) return;
      traverseFast(node, (inner) => {
        isShared ||= inner.type === 'Identifier' && this.shared.has(inner.name);
      });
    });
    return isShared;
  }

  operand(): Operand {
    const { env, items, controls } = this;
    const operand: Operand = { shape: 'filled', cell: env.flow.cell(), parts: [] };
    operand.parts = items.map((item) => expectOperand(item, env, operand));
    // Each turn has an item of its own to change.
    for (const part of operand.parts) {
      part.argumentNames &&= part.argumentNames.map((name) =>
        this.varying.has(name!) ? undefined : name,
      );
    }
    operand.reads = controls.flatMap((node) => readsOf(node)!);
    operand.lists = this.lists.map((node) => watch(node, env));

    // Where one call makes every item, what it reads each time has been read the first time.
    const isRegular = items.length === 1 && !this.hasBranch;
    const isSame = (node: Node): boolean => !readsOf(node)?.some((name) => this.varying.has(name));
    if (isRegular) for (const node of holdersIn(items[0]!).filter(isSame)) this.note(node);
    operand.holders = [...this.lists, ...[...controls, ...items].flatMap(holdersIn)]
      .filter((node) => !this.isPresent(node))
      .map((node) => ({ text: textOf(node, env), cell: watch(node, env) }));
    return operand;
  }

  private acceptsCall(node: Node): boolean {
    if (callsMethod(node, 'push')) {
      this.pushes++;
      this.items.push(...node.arguments);
      const isSpread = node.arguments.some(({ type }) => type === 'SpreadElement');
      return textOf(node.callee.object, this.env) === this.name && !isSpread;
    }
    if (!callsMethod(node, 'forEach')) return false;
    const [callback, self] = node.arguments;
    if (!isFunction(callback) || callback.async || callback.generator || !this.control(self))
      return false;
    this.callbacks.add(callback);
    return (
      callback.params.every((param) => this.declares(param, undefined, 'const')) &&
      this.loops(node.callee.object, callback.params[0], callback.body)
    );
  }

  private declares(id: Node, init: Node | null | undefined, kind: string): boolean {
    if (id.type !== 'Identifier') return false;
    if (id.name === this.name) {
      if (init?.type !== 'ArrayExpression' || this.items.length > 0) return false;
      this.items.push(...(init.elements as Node[]));
      return init.elements.every((item) => item && item.type !== 'SpreadElement');
    }
    this.varying.add(id.name);
    if (kind === 'var') this.shared.add(id.name);
    const isPresent = this.control(init) && Boolean(init) && this.isItem(init!);
    if (isPresent) this.note(id);
    return !init || readsOf(init) !== undefined;
  }

  private counts(name: string): boolean {
    const isOwn = this.varying.has(name) || this.env.scope.isLocal(name);
    this.varying.add(name);
    this.shared.add(name);
    return isOwn;
  }

  private loops(list: Node, item: Node | undefined, body: Node): boolean {
    this.lists.push(list);
    if (this.isFirst) this.note(list);
    if (item) this.note(item);
    return this.control(list) && this.inLoop(() => this.accepts(body));
  }

  private inLoop(read: () => boolean): boolean {
    this.depth++;
    const isPlain = read();
    this.depth--;
    return isPlain;
  }

  private control(node: Node | null | undefined): boolean {
    if (!node) return true;
    this.controls.push(node);
    if (this.isFirst) for (const holder of holdersIn(node)) this.note(holder);
    return readsOf(node) !== undefined;
  }

  /** Whether the code that is being read runs before any item is made. */
  private get isFirst(): boolean {
    return this.depth === 0 && this.items.length === 0 && !this.hasBranch;
  }

  private note(node: Node): void {
    this.present.add(textOf(node, this.env));
  }

  private isPresent(node: Node): boolean {
    return this.present.has(textOf(node, this.env)) || this.isItem(node);
  }

  /** As in a `map`, the items of a list are taken to be there. */
  private isItem(node: Node): boolean {
    return isMember(node) && node.computed && this.present.has(textOf(node.object, this.env));
  }
}
