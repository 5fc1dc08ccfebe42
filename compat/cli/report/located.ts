import type { Finding } from '../model';
import { printable, relativePath } from '../terminal';

/** Such as `app.js:3:9`, which editors and terminals can open. */
export function located(place: Pick<Finding, 'path' | 'line' | 'column'>, cwd: string): string {
  const { path, line, column } = place;
  return printable(`${relativePath(cwd, path)}:${line}${column ? `:${column}` : ''}`);
}
