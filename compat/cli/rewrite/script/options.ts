import { isValidIdentifier, type Node } from '@babel/types';
import { bare, keyOf, stringOf, type Invocation } from '../../analysis/syntax/nodes';
import { quoted } from '../style';
import type { Script } from '.';
import {
  addArgument,
  editProperties,
  isRepeatable,
  operand,
  ownLiteral,
  valueCode,
  type Property,
} from './objects';

/**
 * Reads and changes the options that a call is given as its argument number `index`, from 0. Call
 * it once for each call. It gives what `edit` gives.
 *
 *     editOptions(script, call, 0, (options) => {
 *       options.rename('maxage', 'maxAge');
 *       options.default('limit', options.quoted('1mb'));
 *     });
 */
export function editOptions<T>(
  script: Script,
  call: Invocation,
  index: number,
  edit: (options: Options) => T,
): T {
  const isSpread = call.arguments.slice(0, index + 1).some(({ type }) => type === 'SpreadElement');
  if (isSpread) return editSpread(script, call, index, edit);
  const given = call.arguments[index];
  const options = new Options(script, given);
  const result = edit(options);
  const code = options.finish();
  if (code && given) script.replace(given, code);
  else if (code) addArgument(script, call, index, code);
  return result;
}

/** In `f(...args)`, the options have no place in the text. */
function editSpread<T>(
  script: Script,
  call: Invocation,
  index: number,
  edit: (options: Options) => T,
): T {
  const name = script.freeName('options');
  const options = new Options(script, name);
  const result = edit(options);
  const code = options.finish();
  if (!code) return result;
  const before = Array.from({ length: index }, (_, at) => script.freeName(`argument${at}`));
  const rest = `...${script.freeName('rest')}`;
  const list = (middle: string): string => [...before, middle, rest].join(', ');
  const span = { start: call.arguments[0]!.start!, end: call.arguments.at(-1)!.end! };
  script.editor.wrap(span, `...((${list(name)}) => [${list(code)}])(`, ')');
  return result;
}

/**
 * Options as the app wrote them, and the changes to them. A literal is edited in place, also where
 * a constant holds it for this call alone. Any other expression is spread into a new object.
 */
export class Options {
  /** They are absent or a literal, so the text shows which ones are given. */
  readonly isKnown: boolean;
  /** The code that stands for computed options. */
  readonly source: string = '';
  private readonly literal: Node | undefined;
  private readonly properties = new Map<string, Property>();
  /** The new code of each option, or nothing for one that goes. */
  private readonly changes = new Map<string, string | undefined>();
  /** The new name of each property. */
  private readonly renamed = new Map<string, string>();

  constructor(
    private readonly script: Script,
    /** An expression, or the name of a variable. */
    private readonly given: Node | string | undefined,
  ) {
    const literal = typeof given === 'object' ? ownLiteral(script, given) : undefined;
    for (const property of (literal?.properties ?? []) as Property[]) {
      this.properties.set(keyOf(property)!, property);
    }
    this.literal = literal;
    this.isKnown = !given || Boolean(literal) || (typeof given === 'object' && isNothing(given));
    if (typeof given === 'string') this.source = given;
    else if (given && !this.isKnown) {
      this.source = isRepeatable(given) ? script.editor.current(given) : script.freeName('options');
    }
  }

  /** The names that the text shows. */
  get names(): string[] {
    return [...this.properties.keys()];
  }

  /** Whether the app gives it, or may. */
  mayHave(name: string): boolean {
    return !this.isKnown || this.properties.has(name);
  }

  /** The expression, or the method, that the app gives for it, where the text shows that. */
  node(name: string): Node | undefined {
    const property = this.properties.get(name);
    return property?.type === 'ObjectProperty' ? property.value : property;
  }

  /** The string, number or boolean that the app gives for it, where the text shows that. */
  value(name: string): string | number | boolean | undefined {
    const given = this.node(name);
    const node = given && this.script.tree.valueOf(given);
    if (node?.type === 'BooleanLiteral' || node?.type === 'NumericLiteral') return node.value;
    return stringOf(node);
  }

  /** Code that gives it, with the changes so far. Nothing if it is absent. */
  code(name: string): string | undefined {
    if (this.changes.has(name)) return this.changes.get(name);
    const property = this.properties.get(name);
    if (property) return valueCode(this.script, property);
    if (this.isKnown) return undefined;
    return `${this.source}?.${isValidIdentifier(name, false) ? name : `[${this.quoted(name)}]`}`;
  }

  set(name: string, code: string): void {
    this.changes.set(name, code);
  }

  /** Changes it if it may be there. `change` gets code that can stand beside any operator. */
  map(name: string, change: (code: string) => string): void {
    const code = this.code(name);
    if (code !== undefined) this.set(name, change(operand(code)));
  }

  /** Gives it a value where it has none. Use `||` if the old package did. */
  default(name: string, code: string, operator: '??' | '||' = '??'): void {
    const given = this.code(name);
    if (given === undefined) return this.set(name, code);
    const old = [...this.renamed].find(([, to]) => to === name)?.[0] ?? name;
    const node = this.node(old) && this.script.tree.valueOf(this.node(old)!);
    const value = this.value(old);
    const isThere =
      value === undefined
        ? /^(Object|Array|RegExp|New|Class|\w*Function)/.test(node?.type ?? '')
        : operator === '??' || Boolean(value);
    if (!isThere) this.set(name, `${operand(given)} ${operator} ${operand(code)}`);
  }

  /** Computed options keep the old name too, and may have `undefined` under the new one. */
  rename(name: string, to: string): void {
    const code = this.code(name);
    if (code === undefined) return;
    this.set(to, code);
    if (this.isKnown) this.drop(name);
    if (this.properties.has(name) && !this.properties.has(to)) this.renamed.set(name, to);
  }

  /** Computed options get `undefined` for it. */
  drop(...names: string[]): void {
    for (const name of names) this.changes.set(name, undefined);
  }

  /** Edits an option that is itself an object of options. */
  within<T>(name: string, edit: (options: Options) => T): T {
    const inner = new Options(this.script, this.node(name) ?? this.code(name));
    const result = edit(inner);
    const code = inner.finish();
    if (code) this.set(name, code);
    return result;
  }

  /** A string, in the file's quotes. It must need no escapes. */
  quoted(text: string): string {
    return quoted(text, this.script.editor);
  }

  /** Edits a literal. For anything else, gives the code to put in its place, if there is a change. */
  finish(): string | undefined {
    const { script, given, literal, source, changes, renamed } = this;
    const entry = (name: string, code = 'undefined'): string =>
      `${isValidIdentifier(name, false) ? name : this.quoted(name)}: ${code}`;
    const placed = new Set([...this.properties.keys(), ...renamed.values()]);
    const added = [...changes]
      .filter(([name, code]) => !placed.has(name) && (code !== undefined || !this.isKnown))
      .map(([name, code]) => entry(name, code));

    if (literal) {
      editProperties(script, literal, added, (name) => {
        const to = renamed.get(name) ?? name;
        if (!changes.has(to)) return undefined;
        return changes.get(to) === undefined ? null : { name: to, code: changes.get(to)! };
      });
      return undefined;
    }
    if (added.length === 0) return undefined;
    if (this.isKnown) return `{ ${added.join(', ')} }`;
    const object = `{ ...${source}, ${added.join(', ')} }`;
    if (typeof given !== 'object' || isRepeatable(given)) return object;
    const code = script.editor.current(given);
    const isRead = added.some((text) => text.includes(source));
    return isRead ? `((${source}) => (${object}))(${code})` : `{ ...${code}, ${added.join(', ')} }`;
  }
}

function isNothing(node: Node): boolean {
  const inner = bare(node);
  return (
    inner.type === 'NullLiteral' || (inner.type === 'Identifier' && inner.name === 'undefined')
  );
}
