'use strict';

// Times the whole `koexist check` command on a generated Koa 1 app, at two sizes.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { bin } = require('../../package.json');
const { hardware, printTable, progress, verdict } = require('./report');
const { median, medianRatio } = require('./rounds');

const SIZES = [100_000, 1_000_000];
const MOST_SECONDS = 10;
const MOST_GROWTH = 12;
const ACTIONS = 8;

const repeat = (count, part) => Array.from({ length: count }, (_, n) => part(n)).join('');

/** Each feature's model calls that of an earlier feature, so the files form one graph. */
const model = (id) => `'use strict';

var db = require('db');
var parent = require('../feature${id >> 1}/model');
${repeat(
  ACTIONS,
  (n) => `
exports.find${n} = function* (key, options) {
  var rows = yield db.query('select * from t${id} where key = ?', [key]);
  if (!rows.length && options.inherit) return yield parent.find${n}(key, {});
  return rows.filter(function (row) {
    return row.visible && row.rank > ${n};
  });
};
`,
)}`;

const routes = (id) => `'use strict';

var router = (module.exports = require('koa-router')({ prefix: '/feature${id}' }));
var model = require('./model');
${repeat(
  ACTIONS,
  (n) => `
router.get('/action${n}/:key', function* (next) {
  var rows = yield model.find${n}(this.params.key, { inherit: this.query.inherit === 'yes' });
  if (!rows.length) this.throw('nothing here', 404);
  this.body = { rows: rows.map((row) => ({ id: row.id, title: row.title.trim() })) };
  yield next;
});

router.post('/action${n}', async (ctx) => {
  ctx.status = ctx.request.body.title ? 201 : 422;
});
`,
)}`;

function generate(folder, size) {
  const app = { folder, lines: 0, features: 0, seconds: [] };
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
    app.lines += text.split('\n').length - 1;
  };
  write('package.json', JSON.stringify({ dependencies: { 'koa-router': '5.4.2' } }));
  for (; app.lines < size; app.features++) {
    write(`feature${app.features}/model.js`, model(app.features));
    write(`feature${app.features}/routes.js`, routes(app.features));
  }
  return app;
}

function time(app) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [path.join(__dirname, '../..', bin.koexist), 'check', '--json'],
    { cwd: app.folder, encoding: 'utf8', maxBuffer: Infinity },
  );
  app.seconds.push((performance.now() - start) / 1000);
  assert.equal(status, 1, stderr);
  // For each action: a helper, a handler and the arguments of its throw. And the router.
  app.findings = JSON.parse(stdout).findings.length;
  assert.equal(app.findings, app.features * ACTIONS * 3 + 1);
}

module.exports = function check({ rounds = 3 } = {}) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'koexist-bench-'));
  let apps;
  try {
    apps = SIZES.map((size) => generate(path.join(root, String(size)), size));
    for (let round = 1; round <= rounds; round++) {
      apps.forEach(time);
      progress('check', round, rounds);
    }
  } finally {
    fs.rmSync(root, { recursive: true });
  }

  const [small, large] = apps;
  const seconds = median(small.seconds);
  const growth = medianRatio(large.seconds, small.seconds);
  const sizes = ({ lines, features, findings }) =>
    [lines, 2 * features, findings].map((count) => count.toLocaleString('en-US'));
  console.log('## Check\n\nTime from start to exit of `koexist check --json`:\n');
  printTable([
    ['Lines', 'Files', 'Findings', 'Seconds', 'Target', 'Verdict'],
    [...sizes(small), seconds.toFixed(1), `under ${MOST_SECONDS}`, verdict(seconds < MOST_SECONDS)],
    [
      ...sizes(large),
      `${median(large.seconds).toFixed(1)}, or ${growth.toFixed(1)} times as long`,
      `at most ${MOST_GROWTH} times`,
      verdict(growth <= MOST_GROWTH),
    ],
  ]);
};

if (require.main === module) {
  console.log(`${hardware()}.\n`);
  module.exports();
}
