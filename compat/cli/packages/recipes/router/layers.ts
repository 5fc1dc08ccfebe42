import { isFunction, type Node } from '@babel/types';
import { paramsOf, tokensOf, type Path } from '../paths';
import type { Router, Site } from './sites';
import type { Usage } from './usage';

/** A route or middleware in the stack of a router. */
export interface Layer {
  site: Site;
  /** The call that puts it in this stack: its own, or one that nests its router. */
  entry: Site;
  /** With its prefixes. Nothing if it is computed. */
  path: Path | undefined;
  isMiddleware: boolean;
  /** Nothing for all of them. */
  methods: string[] | undefined;
}

/** The start of a segment, and whether anything may follow in it. */
interface Segment {
  text: string;
  isOpen: boolean;
}

interface Shape {
  segments: Segment[];
  /** Any further segments may follow. */
  isOpen: boolean;
}

/** A pattern that cannot match a slash, as far as is easy to see. */
const IN_SEGMENT = /^(\\[dw]|\[(\w|\w-\w)+-?\]|[\w|+{},-])+$/;

export function layersOf(usage: Usage, router: Router, outer: Router[] = []): Layer[] {
  // All of its layers share a computed prefix, so any text can stand for that.
  const prefix = usage.prefixOf(router) ?? (outer.length === 0 ? '/x' : undefined);
  return usage.sitesOf(router).flatMap((site): Layer[] => {
    const { method, children, handlers } = site;
    if (method === 'param' || method === 'prefix' || method === 'url') return [];
    const isMiddleware = method === 'use';
    const isForAll = !method || /^(use|all|redirect|register)$/.test(method);
    const methods = isForAll ? undefined : [{ del: 'delete', head: 'get' }[method] ?? method];
    const own = { site, entry: site, isMiddleware, methods };
    const paths =
      site.paths?.length === 0 ? [''] : (site.paths?.map(({ path }) => path) ?? [undefined]);

    return paths.flatMap((path) => {
      const nested = children.flatMap((child): Layer[] =>
        child && !outer.includes(child)
          ? layersOf(usage, child, [...outer, router])
          : [{ ...own, isMiddleware: false, path: undefined }],
      );
      const inside = nested.map((layer) => ({
        ...layer,
        entry: site,
        path: joined(joined(prefix, path), layer.path),
      }));
      if (children.length > 0 && handlers.length === 1) return inside;
      return [...inside, { ...own, path: joined(prefix, path === '' ? '(.*)' : path) }];
    });
  });
}

function joined(prefix: Path | undefined, path: Path | undefined): Path | undefined {
  if (prefix === '') return path;
  if (typeof prefix !== 'string' || typeof path !== 'string') return undefined;
  return prefix.replace(/\/$/, '') + path;
}

/** Each route that may match the same request as another of its router. */
export function overlappingRoutes(usage: Usage): Layer[] {
  return usage.routers.flatMap((router) => {
    const routes = layersOf(usage, router).filter(({ isMiddleware }) => !isMiddleware);
    return routes.filter((route) => routes.some((other) => overlap(route, other)));
  });
}

/** Whether one request may match both. */
export function overlap(a: Layer, b: Layer): boolean {
  if (a === b) return false;
  if (a.methods && b.methods && a.methods[0] !== b.methods[0]) return false;
  if (a.path instanceof RegExp) return mayMatch(a.path, b);
  if (b.path instanceof RegExp) return mayMatch(b.path, a);
  const [short, long] = [a, b].map(shapeOf).sort((x, y) => x.segments.length - y.segments.length);
  if (short!.segments.length < long!.segments.length && !short!.isOpen) return false;
  return short!.segments.every((one, index) => {
    const other = long!.segments[index]!;
    return covers(one, other) || covers(other, one);
  });
}

function covers({ text, isOpen }: Segment, other: Segment): boolean {
  return isOpen ? other.text.startsWith(text) : text === other.text;
}

function mayMatch({ source }: RegExp, { path, isMiddleware }: Layer): boolean {
  if (typeof path !== 'string' || isMiddleware || paramsOf(path).length > 0) return true;
  const bare = path.replace(/\/$/, '');
  return [bare, `${bare}/`].some((url) => RegExp(source, 'i').test(url));
}

function shapeOf({ path, isMiddleware }: Layer): Shape {
  if (typeof path !== 'string') return { segments: [], isOpen: true };
  const segments = [{ text: '', isOpen: false }];
  const append = (text: string): void => {
    const [rest, ...more] = text.toLowerCase().split('/');
    if (!segments.at(-1)!.isOpen) segments.at(-1)!.text += rest;
    segments.push(...more.map((start) => ({ text: start, isOpen: false })));
  };
  for (const token of tokensOf(path.replace(/\/$/, ''))) {
    if (typeof token === 'string') {
      append(token);
      continue;
    }
    const { prefix, pattern, modifier } = token;
    if (prefix === '.' || modifier || (pattern && !IN_SEGMENT.test(pattern))) {
      if (prefix !== '/') segments.at(-1)!.isOpen = true;
      return { segments, isOpen: true };
    }
    append(prefix);
    segments.at(-1)!.isOpen = true;
  }
  return { segments, isOpen: isMiddleware };
}

export function mayHaveParams({ path }: Layer): boolean {
  if (path instanceof RegExp) return /\((?!\?)/.test(path.source);
  return path === undefined || paramsOf(path).length > 0;
}

/** Whether it is certain to be added to the stack before the other. */
export function precedes(a: Layer, b: Layer): boolean {
  const [first, second] = [a.entry, b.entry];
  if (first === second) return first.handlers.length === 1 || first.children.length === 0;
  return functionAround(first) === functionAround(second) && first.node.end! < second.node.end!;
}

function functionAround({ script, node }: Site): Node {
  const ancestors = script.tree.ancestorsOf(node);
  return ancestors.find((each) => isFunction(each)) ?? ancestors.at(-1)!;
}
