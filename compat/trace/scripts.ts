import type { Debugger, Runtime, Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';
import { withoutShift } from './generators/sources';
import type { Place } from './journal';
import { fileOf, loadMapper, type Mapper } from './source-maps';

const PROBE = 'koexist.probe';

/** Under Jest, `globalThis` is a sandbox that lasts for one test file. */
export const realGlobal = runInThisContext('globalThis') as Record<symbol, unknown>;

/**
 * What V8 knows about the loaded code. Asking V8 finds the source map of a file however it was
 * compiled (ahead of time, by a require hook, by a loader or in a test runner's sandbox), without
 * turning on Node's own source maps, which would change the app's stack traces.
 */
export class Scripts {
  private readonly files = new Map<string, string>();
  private readonly mapUrls = new Map<string, string>();
  private readonly mappers = new Map<string, Mapper>();
  private session?: Session;

  /** V8 starts by telling of the code that has loaded already. */
  watch(): void {
    if (this.session) return;
    this.session = connect();
    this.session?.on('Debugger.scriptParsed', ({ params }) => this.remember(params));
    this.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    this.post('Debugger.setSkipAllPauses', { skip: true });
  }

  /** The place in the source that a place in running code came from. */
  original(running: Place): Place {
    const place = withoutShift(running);
    const mapUrl = this.mapUrls.get(place.file);
    if (!mapUrl) return place;
    if (!this.mappers.has(place.file)) this.mappers.set(place.file, loadMapper(place.file, mapUrl));
    return this.mappers.get(place.file)!(place);
  }

  /** Where a function is written, in running code. */
  locate(fn: object): Place | undefined {
    realGlobal[Symbol.for(PROBE)] = fn;
    try {
      const found = this.post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
        expression: `globalThis[Symbol.for('${PROBE}')]`,
        objectGroup: PROBE,
      });
      return this.locateObject(found?.result.objectId);
    } finally {
      delete realGlobal[Symbol.for(PROBE)];
      this.post('Runtime.releaseObjectGroup', { objectGroup: PROBE });
    }
  }

  private locateObject(objectId: string | undefined): Place | undefined {
    if (!objectId) return undefined;
    const properties = this.post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const slot = (name: string): Runtime.RemoteObject | undefined =>
      properties?.internalProperties?.find((property) => property.name === name)?.value;

    const wrapped = slot('[[TargetFunction]]') ?? slot('[[Target]]');
    if (wrapped) return this.locateObject(wrapped.objectId);
    const location = slot('[[FunctionLocation]]')?.value as Debugger.Location | undefined;
    const file = location && this.files.get(location.scriptId);
    if (!file) return undefined;
    return { file, line: location.lineNumber + 1, column: location.columnNumber ?? 0 };
  }

  private remember({ scriptId, url, sourceMapURL }: Debugger.ScriptParsedEventDataType): void {
    let file: string | undefined;
    try {
      file = fileOf(url);
    } catch {
      // `vm` lets a script have any name, a malformed URL included.
    }
    if (!file) return;
    this.files.set(scriptId, file);
    if (sourceMapURL) this.mapUrls.set(file, sourceMapURL);
    this.mappers.delete(file);
  }

  /** A session in the same thread answers before `post` returns. */
  private post<Result>(method: string, params: object): Result | undefined {
    let answer: Result | undefined;
    this.session?.post(method, params, (_error, result) => (answer = result as Result));
    return answer;
  }
}

function connect(): Session | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- some builds of Node lack it
    const inspector = require('node:inspector') as typeof import('node:inspector');
    const session = new inspector.Session();
    session.connect();
    return session;
  } catch {
    return undefined;
  }
}
