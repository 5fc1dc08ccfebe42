import { existsSync } from 'node:fs';
import path from 'node:path';
import { installedFields } from './dependencies';
import { ancestors } from './discover';

const MARKERS = ['pnpm-workspace.yaml', 'lerna.json', 'rush.json'];

/** The outermost workspace that the project is in, or else the project. */
export function workspaceRoot(project: string): string {
  const folders = ancestors(project);
  // An installed package is no part of the workspace that installed it.
  const end = folders.findIndex((folder) => path.basename(folder) === 'node_modules');
  return (end === -1 ? folders : folders.slice(0, end)).reverse().find(isWorkspace) ?? project;
}

function isWorkspace(folder: string): boolean {
  if (installedFields(folder)?.workspaces) return true;
  return MARKERS.some((name) => existsSync(path.join(folder, name)));
}
