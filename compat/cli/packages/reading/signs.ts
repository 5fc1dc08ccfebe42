import { entryFor, isLegacy } from '..';
import { installedFields } from '../../project/dependencies';
import type { Package } from '../../project/packages';
import { isRecord } from '../../project/stored-file';
import { loadedFiles } from './files';

// What a package's name, manifest and text suggest, where its code cannot be followed.

const NAMED_FOR_CO = /(^|[/-])(co|koa)([-.]|$)|thunk|generator|yield/;
const TAGGED_FOR_CO = /^(co|thunks?|thunkify(-wrap)?|generators?|coroutines?|yield(able)?)$/;
const NEEDS_GENERATOR = /is_?generator|GeneratorFunction|function\\s[*+?]?\\\*|\byield\s*\*/i;

const scripts = new WeakMap<Package, string[]>();

/** Nothing if it is not installed. */
export function textsOf(from: Package): string[] | undefined {
  if (from.folder && !scripts.has(from)) {
    scripts.set(from, [...loadedFiles(from.folder).texts.values()]);
  }
  return scripts.get(from);
}

/** Whether it is made for co or for Koa 1, and so may give thunks and ask for generators. */
export function isForCo(from: Package): boolean {
  if (entryFor(from.name).legacy) return isLegacy(from);
  const { keywords, dependencies } = (from.folder && installedFields(from.folder)) || {};
  const tags = [keywords, isRecord(dependencies) ? Object.keys(dependencies) : []].flat();
  return NAMED_FOR_CO.test(from.name) || tags.some((tag) => TAGGED_FOR_CO.test(String(tag)));
}

/** Whether some part of it tells a generator from other functions, or delegates to one. */
export function mayNeedGenerators(from: Package): boolean {
  if (!isForCo(from)) return false;
  if (entryFor(from.name).legacy) return true;
  return textsOf(from)?.some((text) => NEEDS_GENERATOR.test(text)) ?? true;
}

/** Whether it may give objects a method of this name, as an emitter does that is mixed in. */
export function mayDefine(from: Package, method: string): boolean {
  const texts = textsOf(from);
  if (!texts) return /emit|event/.test(from.name) && /^(on|once|addListener)$/.test(method);
  const name = method.replaceAll('$', '\\$');
  const definition = RegExp(
    `prototype\\.${name}\\s*=|^\\s*${name}\\s*(:\\s*function\\b|\\(.*\\)\\s*\\{)`,
    'm',
  );
  return texts.some((text) => definition.test(text));
}

/** Whether this name may be anywhere in its code. */
export function mayMention(from: Package, name: string): boolean {
  return textsOf(from)?.some((text) => text.includes(name)) ?? true;
}

/** Whether it may set a property of this name on `this`. If it is not installed, its name tells. */
export function mayAssign(from: Package, name: string): boolean {
  const assignment = RegExp(`\\b(this|ctx|self)\\.${name.replaceAll('$', '\\$')}\\s*=[^=]`);
  return (
    textsOf(from)?.some((text) => assignment.test(text)) ?? from.name.split('-').includes(name)
  );
}
