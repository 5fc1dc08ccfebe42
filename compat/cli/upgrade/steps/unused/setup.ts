import path from 'node:path';
import { Manifest } from '../../../project/manifest';
import { isRecord } from '../../../project/stored-file';

/** A module's name as a pattern, also where it is given as a path into node_modules. */
export function modulePattern(name: string): string {
  const escaped = name.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  return String.raw`(?:(?:\./)?node_modules/)?${escaped}(?:/[\w./-]*)?(?![\w.-])`;
}

/** The text of a configuration file, without the words that have Mocha load a module. */
export function withoutRequire(name: string, file: string, text: string): string {
  const base = path.basename(file);
  const module = modulePattern(name);
  if (base === 'package.json') return fromManifest(module, text);
  if (!base.startsWith('.mocharc') && !/^mocha.*\.(jsonc?|ya?ml)$/.test(base))
    return fromCommands(module, text);
  return /\.ya?ml$/.test(base) ? fromYaml(module, text) : fromObject(module, text);
}

function fromCommands(module: string, text: string): string {
  const flag = String.raw`(?:-r|--require|--import)(?:=|\s+)(['"]?)${module}\1`;
  return text
    .replace(RegExp(String.raw`(?:[ \t]*\\\r?\n[ \t]*|(?<=\S)[ \t]+)${flag}`, 'g'), '')
    .replace(RegExp(String.raw`^[ \t]*${flag}[ \t]*(?:\r?\n|$(?![^]))`, 'gm'), '')
    .replace(RegExp(String.raw`(?<![\w-])${flag}[ \t]*`, 'g'), '');
}

/** JSON or JavaScript. */
function fromObject(module: string, text: string): string {
  const item = String.raw`['"]${module}['"]`;
  const alone = String.raw`['"]?require['"]?\s*:\s*(?:${item}|\[\s*${item}\s*,?\s*\])`;
  const without = (from: string, part: string): string =>
    from.replace(
      RegExp(String.raw`${part}\s*,\s*(?=[^\s\]}])|\s*,\s*${part}|(?<=[[{])\s*${part}\s*,?\s*`),
      '',
    );
  return without(without(text, alone), item);
}

function fromYaml(module: string, text: string): string {
  const item = String.raw`['"]?${module}['"]?`;
  const end = String.raw`[ \t]*(?:\r?\n|$(?![^]))`;
  return text
    .replace(RegExp(String.raw`^[ \t]*-[ \t]*${item}${end}`, 'gm'), '')
    .replace(RegExp(String.raw`${item}[ \t]*,[ \t]*|[ \t]*,[ \t]*${item}`), '')
    .replace(
      RegExp(String.raw`^require:[ \t]*(?:${item}|\[\s*${item}\s*\])?${end}(?![ \t]*-)`, 'm'),
      '',
    );
}

function fromManifest(module: string, text: string): string {
  const manifest = new Manifest(text);
  const { scripts, mocha } = manifest.fields;
  if (isRecord(scripts)) {
    for (const [name, line] of Object.entries(scripts))
      scripts[name] = fromCommands(module, String(line));
  }
  if (isRecord(mocha) && mocha.require) {
    const all = [mocha.require].flat();
    const rest = all.filter((each) => !RegExp(`^${module}$`).test(String(each)));
    if (rest.length === 0) delete mocha.require;
    else if (rest.length < all.length) mocha.require = rest;
    if (Object.keys(mocha).length === 0) delete manifest.fields.mocha;
  }
  return manifest.toString();
}
