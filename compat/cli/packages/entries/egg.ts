import type { Entry } from '../entry';

export const entry: Entry = {
  loads: ['app', 'config', 'app.js', 'agent.js'],
};
