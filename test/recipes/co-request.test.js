'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { upgraded } = require('./support/app');
const { appOf } = require('./support/payloads');

describe('the recipe for co-request', () => {
  const requestApp = (body) =>
    appOf(
      { 'co-request': '^0.2.0' },
      `const request = require('co-request');
      const client = request.defaults({ json: true, proxy: false });
      app.use(function* () {
        if (this.path === '/echo') return void (this.body = [this.method]);
        const url = 'http://127.0.0.1:' + this.socket.localPort + '/echo';
        ${body}
      });`,
    );

  it('keeps requests that are yielded, grouped or given a callback', async () => {
    const app = requestApp(`
      const one = yield request({ url, proxy: false });
      const [two, three] = yield [client.post(url), client.put(url)];
      const four = yield new Promise((resolve) => client.del(url)((error, answer) => resolve(answer)));
      this.body = [one, two, three, four].map(({ body }) => body);`);
    const { answers, differences, manifest } = await assertSameAnswers(app, ['/']);
    assert.deepEqual(JSON.parse(answers[0].body), ['["GET"]', ['POST'], ['PUT'], ['DELETE']]);
    assert.equal(manifest.dependencies['co-request'], '^1.0.0');
    assert.deepEqual(
      differences.filter((text) => text.includes('co-request')),
      [],
    );
  });

  it('names a request that would be sent sooner', () => {
    const { differences } = upgraded(
      requestApp('const later = client(url);\nif (this.query.go) yield later;'),
    );
    assert.equal(differences.filter((text) => text.includes('when it is made')).length, 1);
  });
});
