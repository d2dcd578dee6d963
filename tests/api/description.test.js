// The check that every other test's answers pass through must be able to fail.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { assertDescribed } from '../support/described.js';
import { root } from '../support/program.js';
import { Client, startDemo } from '../support/server.js';

let server;
before(async () => (server = await startDemo()));
after(() => server.stop());

test('an answer that strays from the description is caught', async () => {
  const real = await server.admin.send('POST', '/datasets', { name: 'Clips' });
  const check = (changes) => () =>
    assertDescribed('POST', `${server.url}/api/v1/datasets`, { ...real, ...changes });
  check({})();
  assert.throws(check({ body: { ...real.body, id: '1' } }), /id must be integer/);
  assert.throws(check({ body: { ...real.body, name: undefined } }), /required.*name/);
  assert.throws(check({ body: { ...real.body, colour: 'red' } }), /additional.*colour/);
  assert.throws(check({ status: 200 }), /200, which is not described/);
  assert.throws(check({ status: 400 }), /required.*error/);
  assert.throws(check({ headers: new Headers({ 'Content-Type': 'text/csv' }) }), /text\/csv/);
});

test('the description is served to anyone, and all that it refers to is in it', async () => {
  const description = await new Client(server).get('/openapi.json');
  const references = [...JSON.stringify(description).matchAll(/"\$ref":"([^"]*)"/g)];
  assert.ok(references.length > 100);
  for (const [, path] of references) {
    const [hash, ...steps] = path.split('/');
    assert.ok(hash === '#' && steps.reduce((node, step) => node?.[step], description), path);
  }
  const health = await fetch(`${server.url}/healthz`);
  assertDescribed('GET', health.url, {
    status: health.status,
    headers: health.headers,
    body: await health.json(),
  });
});

test("the manual's Python example pulls a report from the demo", async () => {
  const [, example] = /```python\n(.*?)```/s.exec(readFileSync(`${root}/docs/api.md`, 'utf8'));
  const EEGNET_TOKEN = server.admin.headers.Authorization.replace('Bearer ', '');
  const env = { EEGNET_URL: server.url, EEGNET_TOKEN };
  const printed = execFileSync('/usr/bin/python3', ['-c', example], { env, encoding: 'utf8' });
  const { fleiss, pairs } = await server.admin.get('/trials/2/reports/kappa');
  assert.ok(printed.includes(`'value': ${fleiss.value}`), printed);
  assert.equal(printed.trim().split('\n').length, 1 + pairs.length);
});
