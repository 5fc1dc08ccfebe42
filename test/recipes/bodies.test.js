'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { upgraded } = require('./support/app');
const { appOf, ECHO, form, json, multipart, post, statusOrAll } = require('./support/payloads');

const BODIES = [
  '/',
  { path: '/', headers: { 'content-type': 'application/json' } },
  ...['{"a":[1]}', '[1]', '"text"', '{bad', `["${'x'.repeat(2000)}"]`].map((text) => json(text)),
  ...['GET', 'PUT', 'DELETE'].map((method) => json('{"a":1}', { method })),
  ...['a=1&a=2&b[c]=3', 'a.b=1', 'a[25]=1', '', `a=${'x'.repeat(60_000)}`].map((text) =>
    form(text),
  ),
  ...['text/plain', 'text/html', 'application/xml', undefined].map((type) => post(type, 'hello')),
  post('application/vnd.api+json', '{"a":1}'),
  multipart([{ name: 'a', value: '1' }]),
];
const same = (app, requests = BODIES) => assertSameAnswers(app, requests, { pick: statusOrAll });

describe('the recipe for koa-bodyparser', () => {
  const using = (range, options) =>
    appOf({ 'koa-bodyparser': range }, `app.use(require('koa-bodyparser')(${options}));${ECHO}`);

  for (const [range, options] of [
    ['^2.5.0', ''],
    ['^2.5.0', "{ jsonLimit: '1kb', enableTypes: ['json', 'text'] }"],
    ['^1.6.0', ''],
    ['^1.6.0', '{ onerror: (error, ctx) => ctx.throw(422) }'],
  ]) {
    it(`parses as ${range} did with (${options})`, () =>
      same(using(range, options), [...BODIES, json('')]));
  }

  it('gives null for no body, as 1.3 did', () => same(using('~1.3.0', '')));

  it('says what it cannot keep', () => {
    const { differences, manifest } = upgraded(using('^2.5.0', ''));
    assert.equal(manifest.dependencies['koa-bodyparser'], '^4.4.1');
    assert.match(differences.join(), /__proto__.*more than 20 times/);
  });
});

describe('the recipe for koa-body-parser', () => {
  const code = (options) =>
    `const body = require('koa-body-parser');\napp.use(body(${options}));${ECHO}`;

  for (const options of ["{ limit: '1mb' }", "{ limit: '1kb', empty: false }"]) {
    it(`parses as before with (${options})`, () =>
      same(appOf({ 'koa-body-parser': '^1.1.0' }, code(options)), [...BODIES, json('')]));
  }

  it('waits for an old koa-bodyparser beside it', () => {
    const app = appOf({ 'koa-body-parser': '^1.1.0', 'koa-bodyparser': '^2.5.0' }, code(''));
    assert.match(upgraded(app, { only: ['koa-body-parser'] }).refusals[0], /koa-bodyparser first/);
  });
});

describe('the recipe for koa-body', () => {
  const using = (code) =>
    appOf({ 'koa-body': '^1.7.0' }, `const koaBody = require('koa-body');\n${code}`);

  for (const options of [
    '',
    "{ strict: false, jsonLimit: '1kb' }",
    'JSON.parse(\'{"text":false}\')',
  ]) {
    it(`parses as before with (${options})`, () =>
      same(using(`app.use(koaBody(${options}));${ECHO}`), [...BODIES, json('')]));
  }

  it('sets the body on the request that was asked for', () =>
    same(
      using(`app.use(koaBody({ patchNode: true, patchKoa: false }));
        app.use(function* () { this.body = JSON.stringify([this.req.body, this.request.body]); });`),
    ));

  it('gives fields and files in their old shapes', async () => {
    const app = using(`
      const fs = require('fs');
      app.use(koaBody({
        multipart: true,
        formidable: {
          uploadDir: __dirname,
          hash: 'md5',
          onFileBegin(field, file) { if (field === 'moved') file.path = __dirname + '/' + file.name; },
        },
      }));
      app.use(function* () {
        const { fields, files } = this.request.body;
        const describe = (file) => Array.isArray(file) ? file.map(describe) : [
          file.name, file.type, file.size, file.hash, fs.readFileSync(file.path, 'utf8').slice(-9),
          file.path.endsWith('/here.txt'), Object.keys(JSON.parse(JSON.stringify(file))),
        ];
        this.body = JSON.stringify([fields, files && Object.entries(files).map(([k, f]) => [k, describe(f)]).sort()]);
      });`);
    const file = (name, filename, value) => ({ name, filename, value, type: 'text/plain' });
    const { answers } = await same(app, [
      multipart([{ name: 'a', value: '1' }, { name: 'a', value: '2' }, file('f', 'é.txt', 'one')]),
      multipart([file('f', 'a.txt', 'one'), file('big', 'b.txt', `${'x'.repeat(300_000)}end`)]),
      multipart([file('none', '', ''), { name: 'typed', value: '{}', type: 'application/json' }]),
      multipart([file('moved', 'here.txt', 'moved')]),
      multipart([{ name: 'long', value: 'x'.repeat(2 * 1024 * 1024 + 1) }]),
      json('{"a":1}'),
      '/',
    ]);
    assert.match(answers[0].body, /"a":\["1","2"\].*"text\/plain",3/);
  });

  it('writes no syntax that an old Babel cannot read', async () => {
    const app = using(
      `app.use(koaBody({ multipart: true, formidable: { uploadDir: __dirname } }));${ECHO}`,
    );
    const { files } = await same({
      ...app,
      manifest: { optionalDependencies: { 'babel-register': '^6.26.0' } },
    });
    assert.doesNotMatch(files['app.js'], /\?[?.]|\.\.\.options/);
  });

  it('gives its function types in TypeScript', () => {
    const files = { 'body.ts': "import body = require('koa-body');\nexport default body();\n" };
    const text = upgraded(appOf({ 'koa-body': '^1.7.0' }, '', files)).files['body.ts'];
    assert.match(text, /function body\(options\?: any\) \{\n.*createBodyParser\.koaBody\(/);
  });

  it('takes the named export in a module', () => {
    const files = { 'body.mjs': 'import body from "koa-body"\nexport default body()\n' };
    const text = upgraded(appOf({ 'koa-body': '^1.7.0' }, '', files)).files['body.mjs'];
    assert.match(text, /^import \{ koaBody as createBodyParser \} from "koa-body"\n/);
    assert.match(text, /\nfunction body\(options\) \{\n[^;']*$/);
  });
});

describe('the recipe for co-body', () => {
  const using = (code) => appOf({ 'co-body': '^1.2.0' }, code);
  const parsing = (call) =>
    `app.use(function* (next) { this.request.body = yield ${call}; yield next; });${ECHO}`;
  const sent = BODIES.filter(({ body }) => body);

  for (const code of [
    `const parse = require('co-body');${parsing("parse(this, { limit: '1kb' })")}`,
    `const { json } = require('co-body');${parsing('json(this)')}`,
    parsing("require('co-body').form(this.req)"),
  ]) {
    it(`parses as before in ${code.split('\n')[0]}`, () => same(using(code), sent));
  }

  it('refuses a thunk that is called', () => {
    const app = using("exports.read = (req, done) => require('co-body').json(req)(done);");
    assert.match(upgraded(app).refusals[0], /would be a promise/);
  });
});

describe('the recipe for co-busboy', () => {
  const using = (options, wait = 'yield parts') =>
    appOf(
      { 'co-busboy': '~1.3.0' },
      `const parse = require('co-busboy');
      function* nextOf(parts) { return yield parts; }
      app.use(function* () {
        const parts = parse(this, ${options});
        const seen = [];
        for (let part; (part = ${wait}); ) {
          if (part.length) seen.push(part);
          else {
            const text = String(Buffer.concat(yield part.toArray()));
            seen.push([part.fieldname, part.filename, part.mime, part.truncated || text]);
          }
        }
        this.body = JSON.stringify([seen, parts.field]);
      });`,
    );
  const file = (filename, value) => ({
    name: 'f',
    filename,
    value,
    type: 'application/octet-stream',
  });
  const uploads = [
    multipart([{ name: 'é', value: 'é' }, file('é.txt', '1234')]),
    multipart([file('', '')]),
    multipart([file('a.txt', '12345')]),
    multipart([file('a.exe', '1')]),
    multipart(['a', 'b', 'c'].map((name) => ({ name, value: '1' }))),
  ];

  it('gives the same parts, and leaves no helper', async () => {
    const { files } = await same(using('{ autoFields: true }'), uploads);
    assert.match(files['app.js'], /part = await parts\(\)/);
  });

  it('keeps the limits and the check of files', () => {
    const check = "checkFile: (field, file, name) => name.endsWith('.exe') && new Error('no')";
    return same(using(`{ limits: { fileSize: 4, parts: 2 }, ${check} }`), uploads);
  });

  it('keeps parts a thunk where it is passed on', () =>
    same(using('{}', 'yield nextOf(parts)'), uploads));
});

describe('the recipe for koa-qs', () => {
  const queries = [
    '/',
    '/?a=1&a=2&b=3',
    '/?a[b][c]=1&d[]=2',
    '/?a.b=1',
    '/?a[1]=x&a[0]=y',
    '/?a[99]=x',
  ];

  for (const [range, mode] of [
    ['^2.0.0', ''],
    ['^2.0.0', ", 'strict'"],
    ['^1.1.0', ", 'strict'"],
  ]) {
    it(`reads queries as ${range} did with (app${mode})`, () => {
      const code = `require('koa-qs')(app${mode}); app.use(function* () { this.body = JSON.stringify(this.query); });`;
      return same(appOf({ 'koa-qs': range }, code), queries);
    });
  }
});
