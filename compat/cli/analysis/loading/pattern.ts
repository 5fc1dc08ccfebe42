import path from 'node:path';

/*
 * A pattern is a path with forward slashes, and a mark for each part that is not known.
 */

/** Any text. */
export const ANY = '\ue000';
/** Text with no slash that is not `..`, such as a name that `readdir` gave. */
export const SEGMENT = '\ue001';
/** The folder that the app is started in. */
export const CWD = '\ue002';
/** What follows names the file by itself, whatever comes before. */
export const RESTART = '\ue003';

const GAP = /[\ue000\ue001]/;
const GAPS = /[\ue000\ue001]+/g;
/** With more than these, matching could take very long. */
const MAX_GAPS = 4;

export function patternOf(text: string): string {
  return text.replaceAll('\\', '/');
}

export function isExact(pattern: string): boolean {
  return !GAP.test(pattern);
}

/** What comes before the first gap. */
export function startOf(pattern: string): string {
  return pattern.split(GAP, 1)[0]!;
}

/** Whether it tells nothing but that the file is a script. */
export function isBlank(pattern: string): boolean {
  return pattern.includes(ANY) && /^[\ue000\ue001/]*(\.[cm]?[jt]sx?)?$/.test(pattern);
}

/** Whether it names a file whatever folder it is read from. */
export function isRooted(pattern: string): boolean {
  return path.isAbsolute(pattern) || [ANY, CWD, RESTART].includes(pattern[0]!);
}

export function fromGlob(glob: string): string {
  return glob
    .replace(/\*\*\/?|[@+!*?]?\([^)]*\)|\{[^}]*\}/g, SEGMENT + ANY)
    .replace(/[*?]|\[[^\]]*\]/g, SEGMENT);
}

/** Without `.` and `..`. Nothing is known of what is above any text, either. */
export function normalised(pattern: string): string {
  const segments: string[] = [];
  for (const segment of pattern.split('/')) {
    if (segment === '.' || (segment === '' && segments.length > 0)) continue;
    if (segment !== '..') segments.push(segment);
    else if (segments.at(-1)?.includes(ANY)) segments.push(`${startOf(segments.pop()!)}${ANY}`);
    else if (segments.length > 1) segments.pop();
  }
  const isOnShare = path.sep === '\\' && pattern.startsWith('//');
  return (isOnShare ? '/' : '') + segments.join('/');
}

/** Tests whether `require` of the pattern may load a file. With `isDeep`, all under it counts. */
export function matcherOf(pattern: string, isDeep = false): (file: string) => boolean {
  const simple = pattern.replace(GAPS, (gaps) => (gaps.includes(ANY) ? ANY : SEGMENT));
  const pieces = simple.split(GAP);
  const source = (pieces.length > MAX_GAPS + 1 ? pieces[0] + ANY + pieces.at(-1) : simple)
    .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
    .replaceAll(`/${ANY}/`, '/(.*/)?')
    .replaceAll(ANY, '.*')
    .replaceAll(SEGMENT, '[^/]*');
  const expression = new RegExp(`^${source}${isDeep ? '(/.*)?' : ''}$`);
  const start = startOf(pattern);
  return (file) => {
    const name = patternOf(file);
    if (!name.startsWith(start)) return false;
    const stem = name.replace(/\.\w+$/, '');
    const names = [name, stem, `${stem}.js`, stem.replace(/\/index$/, '')];
    return names.some((each) => expression.test(each));
  };
}
