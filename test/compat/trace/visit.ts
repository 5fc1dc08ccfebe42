import { lines } from '../cli/project';

/** For a traced app: `require('./visit')(app, '/a', '/b')` requests each path, and gives the bodies. */
export const VISIT = {
  'visit.js': lines(
    'module.exports = async (app, ...paths) => {',
    "  const server = app.listen(0, '127.0.0.1');",
    "  await require('events').once(server, 'listening');",
    '  const bodies = [];',
    '  for (const path of paths) {',
    "    const options = { host: '127.0.0.1', port: server.address().port, path, agent: false };",
    "    const [response] = await require('events').once(require('http').get(options), 'response');",
    "    bodies.push(await require('stream/consumers').text(response));",
    '  }',
    '  server.close();',
    '  return bodies;',
    '};',
  ),
};
