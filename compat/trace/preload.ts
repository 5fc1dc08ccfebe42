// `koexist trace` has Node load this file first in every process that the command starts.

import { followChildren } from './environment';
import { watchGenerators } from './generators/watch';
import { sharedRecorder } from './recorder';
import { watchRouters } from './routers';

const folder = process.env.KOEXIST_TRACE;

if (folder) {
  followChildren(folder);
  const recorder = sharedRecorder();
  watchRouters((handler, through) => recorder.registered(handler, through));
  watchGenerators(folder, recorder);
}
