// A setup file, for Vitest's `globals` option.
import { DECLARERS, withGenerators } from './vitest-api';

const globals = globalThis as Record<string, unknown>;
for (const name of DECLARERS) if (name in globals) globals[name] = withGenerators(globals[name]);
