import type { Work } from '../recipe';
export function adaptCallers(work: Work): void {}
