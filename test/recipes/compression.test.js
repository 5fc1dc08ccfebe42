'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers, serving } = require('./support/answers');
const { original, upgraded } = require('./support/app');
const { accepting, appOf, unpacked } = require('./support/payloads');

const PAGES = `app.use(function* () {
  const [, kind, size] = this.path.split('/');
  const text = 'word '.repeat(size / 5);
  this.body = kind === 'json' ? { text } : kind === 'stream' ? require('stream').Readable.from([text], { objectMode: false }) : text;
  if (kind === 'image') this.type = 'png';
  if (kind === 'error') this.status = 400;
});`;
const PATHS = [
  '/text/100',
  '/text/500',
  '/text/2000',
  '/json/2000',
  '/image/2000',
  '/error/2000',
  '/stream/100',
];
const using = (name, range, options) =>
  appOf({ [name]: range }, `app.use(require('${name}')(${options}));\n${PAGES}`);

describe('the recipe for koa-compress', () => {
  const encodings = ['gzip, deflate, br, zstd', 'deflate, gzip', 'br', '*', 'identity', 'gzip;q=0'];
  const requests = [
    ...PATHS.flatMap((path) => [path, accepting('gzip', path)]),
    ...encodings.map((encoding) => accepting(encoding, '/text/2000')),
    { ...accepting('gzip', '/text/2000'), method: 'HEAD' },
  ];

  for (const options of [
    '',
    '{ threshold: 0 }',
    '{ filter: (type) => /text/.test(type), threshold: 200, level: 0 }',
    "Object.assign({}, { threshold: '300b', level: 0 })",
  ]) {
    it(`sends the same bytes with (${options})`, () =>
      assertSameAnswers(using('koa-compress', '^1.0.9', options), requests));
  }

  it('says what a client gets that takes no encoding at all', async () => {
    const app = using('koa-compress', '^1.0.9', '');
    const visit = async (send) => (await send(accepting('identity;q=0', '/text/2000'))).status;
    const result = upgraded(app);
    assert.deepEqual(
      [await serving(original(app), visit), await serving(result, visit)],
      [406, 500],
    );
    assert.match(result.differences.join(), /now gets 500/);
  });
});

describe('the recipes for koa-gzip and koa-compressor', () => {
  const pick = (answer) => {
    const { status, headers, body } = unpacked(answer);
    return { status, body, encoding: headers['content-encoding'], type: headers['content-type'] };
  };
  const requests = PATHS.flatMap((path) => [path, accepting('br, deflate, gzip', path)]);

  for (const [name, range, options] of [
    ['koa-gzip', '0.1.0', ''],
    ['koa-gzip', '0.1.0', '{ minLength: 1000 }'],
    ['koa-compressor', '^1.0.0', ''],
  ]) {
    it(`compresses what ${name}(${options}) did`, async () => {
      const { manifest, differences } = await assertSameAnswers(
        using(name, range, options),
        requests,
        { pick },
      );
      assert.deepEqual(Object.keys(manifest.dependencies), ['koa', 'koa-compress']);
      assert.match(differences[0], /Vary/);
    });
  }
});
