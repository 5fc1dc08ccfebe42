import { SECTIONS } from './dependencies';
import { compareText, isRecord } from './stored-file';

type Ranges = Record<string, string>;

/** A package.json that is being edited. It is written back with its own indent and line ends. */
export class Manifest {
  readonly fields: Record<string, unknown>;
  private readonly asRead: string;

  constructor(private readonly text: string) {
    this.fields = JSON.parse(text) as Record<string, unknown>;
    this.asRead = JSON.stringify(this.fields);
  }

  /** Each dependency's name and range. */
  get ranges(): Map<string, string> {
    const entries = [...SECTIONS].reverse().flatMap((key) => Object.entries(this.section(key)));
    return new Map(entries.map(([name, range]) => [name, String(range)]));
  }

  sectionOf(name: string): string | undefined {
    return SECTIONS.find((key) => Object.hasOwn(this.section(key), name));
  }

  /** One that is there already stays in its section, unless the app itself now needs it. */
  add(name: string, range: string, section = 'dependencies'): void {
    if (section === 'dependencies') delete this.section('devDependencies')[name];
    const present = SECTIONS.filter((key) => Object.hasOwn(this.section(key), name));
    for (const key of present) this.section(key)[name] = range;
    if (present.length > 0) return;

    const entries = Object.entries(this.section(section));
    const after = entries.findIndex(([other]) => compareText(other, name) > 0);
    entries.splice(after === -1 ? entries.length : after, 0, [name, range]);
    this.fields[section] = Object.fromEntries(entries);
  }

  remove(name: string): void {
    for (const key of SECTIONS) delete this.section(key)[name];
  }

  /** Puts a package, which may be another release of the same one, in the place of `old`. */
  replace(old: string, name: string, range: string): void {
    this.add(name, range, this.sectionOf(old));
    if (name !== old) this.remove(old);
  }

  toString(): string {
    const { text, fields } = this;
    if (JSON.stringify(fields) === this.asRead) return text;
    const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
    const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
    return JSON.stringify(fields, null, indent).replaceAll('\n', lineEnd) + /\s*$/.exec(text)![0];
  }

  private section(key: string): Ranges {
    const ranges = this.fields[key];
    return isRecord(ranges) ? (ranges as Ranges) : {};
  }
}
