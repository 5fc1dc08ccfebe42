import path from 'node:path';
import { remember } from '../../collections';
import { relativePath } from '../../terminal';
import type { TracedPlace } from './file';
import { Lines, wordsOf } from './lines';

interface Spot {
  path: string;
  line: number;
  words?: string;
}

/** The share of its words that a line keeps, to count as the same one after an edit. */
const SIMILAR = 0.6;
const COMMENT = /^\s*(\/\/|\/\*|\* )/;
const OLD_STYLE =
  /function\s*\*|^\s*\*\s*\w+\s*\(|\(\s*_?next\d*\s*[,)]|[rR]egenerator|__generator/;

/** What shows that an edit of the line has mended it. */
const MENDED: Record<string, RegExp> = {
  legacyMiddleware: /\b(convert|legacy)\w*\(/i,
  origin: /^(?!.*\borigin\b)/,
  redirectBack: /^(?!.*\bredirect\b)/,
  throwArguments: /\bthrow\(\s*(\d|[\w.]*(status|code)\b)/i,
  missingHeader: /\)\s*(\|\||\?\?)/,
  headerValues: /\bString\(|['"]undefined['"]/,
  mimeTypes: /['"`]\w+\/[\w.+-]+['"`;]/,
};

/** Finds what a trace saw in the code as it is now. In doubt, a place is taken to be there still. */
export class Follower {
  private readonly lines = new Lines();
  private readonly words = new Map<string, string[]>();

  constructor(
    private readonly root: string,
    private readonly isUnchanged: (name: string) => boolean,
    /** The files that were edited or added, to which code may have moved. */
    private readonly touched: string[],
  ) {}

  /** Nothing if its cause is gone from the code. */
  follow(place: TracedPlace): TracedPlace | undefined {
    const definition = place.definition && this.followDefinition(place.definition);
    if (place.definition && !definition) return undefined;
    const spot = this.find(place) ?? this.mention(place);
    if (!spot) return undefined;

    const text = this.lines.at(this.absolute(spot.path), spot.line);
    const mayBeEdited = !this.isUnchanged(place.path) && wordsOf(text) !== place.words;
    // Without its words, the line that now has its number may be any other.
    const isMended = place.words !== undefined && mayBeEdited && MENDED[place.id]?.test(text);
    if (isMended) return undefined;
    return { ...place, ...spot, words: place.words && wordsOf(text), definition, isStale: true };
  }

  private followDefinition<Written extends Spot>(written: Written): Written | undefined {
    if (this.isUnchanged(written.path)) return written;
    const lines = this.lines.of(this.absolute(written.path));
    if (written.words === undefined) {
      const line = nearest(lines, written.line, (text) => Number(OLD_STYLE.test(text)));
      return line ? { ...written, line } : undefined;
    }
    const spot = this.find(written);
    const text = spot ? this.lines.at(this.absolute(spot.path), spot.line) : '';
    const isSame = wordsOf(text) === written.words && !/\basync\b/.test(text);
    return spot && (isSame || OLD_STYLE.test(text)) ? { ...written, ...spot } : undefined;
  }

  private find({ path: name, line, words }: Spot): Spot | undefined {
    const file = this.absolute(name);
    if (this.isUnchanged(name)) return { path: name, line };
    if (!words) {
      const { length } = this.lines.of(file);
      return length > 0 ? { path: name, line: Math.min(line, length) } : undefined;
    }
    const exactly = (other: string): number => Number(other === words);
    for (const candidate of [file, ...this.touched]) {
      const found = nearest(this.wordsIn(candidate), line, exactly);
      if (found) return { path: relativePath(this.root, candidate), line: found };
      const similar = candidate === file && this.findSimilar(file, line, words);
      if (similar) return { path: name, line: similar };
    }
    return undefined;
  }

  private findSimilar(file: string, line: number, words: string): number | undefined {
    const wanted = words.split(' ');
    const shareIn = (text: string): number => {
      const present = text.split(' ');
      const share = wanted.filter((word) => present.includes(word)).length / wanted.length;
      return share >= SIMILAR ? share : 0;
    };
    const all = this.wordsIn(file);
    // A formatter may have spread the line over several.
    const spread = all.map((text, at) =>
      text.split(' ')[0] === wanted[0] ? all.slice(at, at + wanted.length).join(' ') : '',
    );
    const isSpread = (text: string): number => Number(text.replace(/ +/g, ' ').startsWith(words));
    return nearest(spread, line, isSpread) ?? nearest(all, line, shareIn);
  }

  /** Where the file still imports the package whose middleware it registered. */
  private mention({ path: name, line, definition }: TracedPlace): Spot | undefined {
    const { dependency } = definition ?? {};
    if (!dependency) return undefined;
    const imports = (text: string): number =>
      Number(
        !COMMENT.test(text) &&
          text.split(/['"`]/).some((part) => `${part}/`.startsWith(`${dependency}/`)),
      );
    const found = nearest(this.lines.of(this.absolute(name)), line, imports);
    return found ? { path: name, line: found } : undefined;
  }

  private wordsIn(file: string): string[] {
    return remember(this.words, file, () =>
      this.lines.of(file).map((text) => (COMMENT.test(text) ? '' : wordsOf(text))),
    );
  }

  private absolute(name: string): string {
    return path.resolve(this.root, name);
  }
}

/** The number of the line with the best score above 0, and of those the nearest to `line`. */
function nearest(
  lines: string[],
  line: number,
  score: (text: string) => number,
): number | undefined {
  const scored = lines.map((text, index) => ({ at: index + 1, score: score(text) }));
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || Math.abs(a.at - line) - Math.abs(b.at - line))[0]?.at;
}
