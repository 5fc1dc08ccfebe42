'use strict';

const { Connection, batchOf } = require('./connection');
const { inTime, spawnRemote } = require('./remote');
const { progress } = require('./report');

const CONNECTIONS = 10;
const PIPELINING = 10;
const WARM_UP_TURNS = 10;

// Two processes of one program differ by a few percent for as long as they live, by the luck of
// the compiler and of the heap's layout. Only fresh processes average that out.
const ROUNDS_A_PROCESS = 20;

/** Runs `use` with a contender's server and a way to connect to it, then closes everything. */
async function withServer(contender, app, use) {
  const remote = spawnRemote(require.resolve('./server'));
  const opened = [];
  try {
    const port = await remote.call('listen', contender, app);
    return await use(remote, async (count) => {
      while (opened.length < count) opened.push(await Connection.open(port));
      return opened;
    });
  } finally {
    for (const connection of opened) connection.close();
    await remote.stop();
  }
}

function batchesOf({ exchanges, pipelining = PIPELINING }) {
  return Array.from({ length: Math.ceil(exchanges.length / pipelining) }, (_, batch) =>
    batchOf(
      Array.from(
        { length: pipelining },
        (_, index) => exchanges[(batch * pipelining + index) % exchanges.length],
      ),
    ),
  );
}

/** Runs `use` with a warm server, and a function that gives its µs of CPU a request over a turn. */
function withWarmServer({ contender, workload }, use) {
  const batches = batchesOf(workload);
  const batchesEach = workload.turn / CONNECTIONS / (workload.pipelining ?? PIPELINING);

  return withServer(contender, workload.app, async (remote, connect) => {
    const connections = await connect(CONNECTIONS);

    async function load(connection, offset) {
      for (let sent = 0; sent < batchesEach; sent++) {
        await connection.send(batches[(offset + sent) % batches.length]);
      }
    }

    async function takeTurn() {
      const before = await remote.call('cpuTime');
      await inTime(Promise.all(connections.map(load)), 'A turn').catch((cause) => {
        throw new Error(`${contender} failed on ${workload.title}`, { cause });
      });
      return ((await remote.call('cpuTime')) - before) / workload.turn;
    }

    for (let turn = 0; turn < WARM_UP_TURNS; turn++) await takeTurn();
    return use(takeTurn, remote);
  });
}

function withWarmServers([entrant, ...rest], use, turns = []) {
  if (!entrant) return use(turns);
  return withWarmServer(entrant, (turn) => withWarmServers(rest, use, [...turns, turn]));
}

/** A new order for each round, so that nobody always inherits the caches of one neighbour. */
function shuffled(items) {
  return items
    .map((item) => ({ item, rank: Math.random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

/** For each entrant, a `{ contender, workload }`, its µs of CPU a request in each round. */
async function measureInTurns(label, entrants, rounds) {
  const samples = entrants.map(() => []);
  let round = 0;
  while (round < rounds) {
    progress(label, round, rounds);
    const order = shuffled([...entrants.keys()]);
    await withWarmServers(
      order.map((index) => entrants[index]),
      async (turns) => {
        do {
          for (const place of shuffled([...order.keys()])) {
            samples[order[place]].push(await turns[place]());
          }
        } while (++round < rounds && round % ROUNDS_A_PROCESS);
      },
    );
  }
  progress(label, rounds, rounds);
  return samples;
}

function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Pairing by round cancels whatever slowed the whole machine during that round. */
const medianRatio = (over, under) => median(over.map((value, round) => value / under[round]));

module.exports = { measureInTurns, median, medianRatio, shuffled, withServer, withWarmServer };
