'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { appOf, sharedFolder } = require('./support/payloads');

const VIEWS = sharedFolder({
  'page.ejs': '<%= who %> <%= locals.only %> <%= cache %>',
  'users/index.ejs': 'users of <%= who %>',
  'page.jade': 'p #{who}',
  'plain.html': '<p>plain</p>',
});

describe('the recipe for koa-views', () => {
  const using = (range, options, more = {}) =>
    appOf(
      { 'koa-views': range, ...more },
      `const views = require('koa-views');
      app.use(views(${VIEWS}, ${options}));
      app.use(function* () {
        (this.locals || this.state).who = 'state';
        yield* this.render(this.query.view, { who: 'locals', only: 'given', pretty: false });
      });`,
    );
  const viewing = (...views) => views.map((view) => `/?view=${view}`);

  it('renders as version 4 did, where the state wins', async () => {
    const app = using('^4.1.0', "{ extension: 'ejs' }");
    const { answers } = await assertSameAnswers(
      app,
      viewing('page', '/page', 'page.ejs', 'users', 'plain.html'),
    );
    assert.match(answers[0].body, /^state given/);
  });

  it('keeps the options of version 4', () =>
    assertSameAnswers(
      using('^4.1.0', "{ extension: 'ejs', cache: true, locals: { who: 'options' } }"),
      viewing('page'),
    ));

  for (const range of ['^2.1.0', '^3.1.0']) {
    it(`renders as ${range} did`, () =>
      assertSameAnswers(using(range, "{ default: 'ejs' }"), viewing('page', 'users/')));
    it(`sends plain HTML as ${range} did`, () =>
      assertSameAnswers(using(range, '{}'), viewing('plain')));
  }

  it('finds a folder beside the file, as version 3 did, and leaves no helper', async () => {
    // It goes by the file that loaded it first.
    delete require.cache[require.resolve('koa-views3')];
    const code = `app.use(require('koa-views')('views', { default: 'ejs' }));
      app.use(function* () { yield this.render('page', { who: 'me' }); });`;
    const app = appOf({ 'koa-views': '^3.1.0' }, code, { 'views/page.ejs': '<%= who %>' });
    const { answers, files } = await assertSameAnswers(app, ['/']);
    assert.equal(answers[0].body, 'me');
    assert.doesNotMatch(files['app.js'], /toPromise/);
  });

  it('still renders jade', async () => {
    const app = using('^4.1.0', "{ extension: 'jade' }", { jade: '^1.11.0' });
    const { answers } = await assertSameAnswers(app, viewing('page'));
    assert.equal(answers[0].body, '<p>state</p>');
  });
});

describe('the recipe for co-views', () => {
  it('renders as before', async () => {
    const code = `const render = require('co-views')(${VIEWS}, { ext: 'ejs' });
      app.use(function* () { this.body = yield render('page', { who: 'me' }); });`;
    const { answers } = await assertSameAnswers(appOf({ 'co-views': '^0.2.0' }, code), ['/']);
    assert.match(answers[0].body, /^me/);
  });
});
