import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildEdf } from '../support/edf.js';
import { eegnet, root, scratch } from '../support/program.js';
import { startDemo, startServer } from '../support/server.js';
import { addDataset, clip, filesUnder, refused } from '../support/study.js';

async function withServer(context, options) {
  const server = await startServer(options);
  context.after(() => server.stop());
  return server;
}

const sqlite = (server, command) =>
  execFileSync('sqlite3', [join(server.data, 'eegnet.db'), command], { encoding: 'utf8' });
const serveAgain = (server, ...args) =>
  eegnet(['serve', '--data', server.data, '--listen', '127.0.0.1:0', ...args]);

test('pages, health and unknown paths', async (context) => {
  const server = await withServer(context);
  const get = (path, method) => fetch(server.url + path, { method });
  assert.equal((await (await get('/healthz')).json()).status, 'ok');
  const page = await get('/');
  assert.equal(await page.text(), readFileSync(join(root, 'static', 'index.html'), 'utf8'));
  assert.match(page.headers.get('content-security-policy'), /default-src 'self'/);
  assert.equal((await get('/app.js', 'HEAD')).status, 200);
  assert.equal((await server.admin.get('/openapi.json')).openapi, '3.1.0');
  for (const path of [
    '/..%2Fmigrations%2F0001_study.sql',
    '/api/v1/trials/x',
    '/api/v1/trials/1/',
    '/%FF',
  ]) {
    const answer = await get(path);
    assert.deepEqual([answer.status, (await answer.json()).error.code], [404, 'not_found'], path);
  }
  await refused(server.admin.send('PATCH', '/datasets'), 405, 'wrong_method', /POST, GET/);
});

test('the data folder is private, and has one server at a time', async (context) => {
  const server = await withServer(context);
  await addDataset(server.admin, [clip()]);
  for (const { path } of [{ path: server.data }, ...filesUnder(server.data)]) {
    assert.equal(statSync(path).mode & 0o077, 0, path);
  }
  assert.match(serveAgain(server).stderr, /Another eegnet server/);
});

test('schema/schema.sql is what the migrations give (make schema rewrites it)', async (context) => {
  const server = await withServer(context);
  assert.equal(
    readFileSync(join(root, 'schema', 'schema.sql'), 'utf8'),
    sqlite(server, '.schema --nosys'),
  );
});

test('a newer database is refused untouched', async () => {
  const server = await startServer();
  await server.stop();
  sqlite(server, 'PRAGMA user_version = 9999');
  const before = sqlite(server, '.dump');
  assert.match(serveAgain(server).stderr, /version 9999.*newer eegnet/);
  assert.equal(sqlite(server, '.dump'), before);
});

test('settings apply, and an upload past the limit is refused before it is sent', async (context) => {
  const file = join(scratch(), 'config.ini');
  writeFileSync(
    file,
    '[limits]\nupload_mib = 1\n[ica]\nmax_seconds = 2\n[sign_in]\nsecure_cookie = yes\n',
  );
  const server = await withServer(context, { args: ['--config', file] });
  const { admin } = server;
  const dataset = await addDataset(admin, [clip()]);
  const uploads = `/datasets/${dataset.id}/recordings`;
  await refused(
    admin.send('POST', uploads, buildEdf({ seconds: 120 })),
    413,
    'too_large',
    /1048576/,
  );

  const headers = { ...admin.headers, 'Content-Length': 1e10 };
  const huge = request(`${server.url}/api/v1${uploads}`, { method: 'POST', headers });
  huge.on('error', () => {}).flushHeaders();
  assert.equal((await once(huge, 'response'))[0].statusCode, 413);
  huge.destroy();

  const ica = await admin.send('POST', `/recordings/${dataset.recordings[0]}/ica`, {
    start: 0,
    duration: 3,
  });
  assert.match(ica.body.error.message, /\b2 s/);
  const signedIn = await admin.send('POST', '/session', {
    username: 'admin',
    password: admin.password,
  });
  assert.match(signedIn.headers.get('set-cookie'), /; Secure/);
});

test('a stop in mid-traffic is clean, and keeps every acknowledged write', async (context) => {
  const server = await withServer(context);
  const acknowledged = [];
  let stopped;
  const write = async () => {
    for (let i = 0; i < 500; i++) {
      const answer = await server.admin.send('POST', '/datasets', { name: 'x' }).catch(() => null);
      if (answer?.status !== 201) return;
      if (acknowledged.push(answer.body.id) === 40) stopped = server.stop();
    }
  };
  await Promise.all(Array.from({ length: 12 }, write));
  assert.ok(stopped);
  await stopped;
  await server.start();
  const stored = (await server.admin.list('/datasets')).map(({ id }) => id);
  assert.deepEqual(
    acknowledged.filter((id) => !stored.includes(id)),
    [],
  );
});

test('the demo is simulated, is made once, and has a new password each time', async (context) => {
  const first = await startDemo();
  const trials = await first.admin.list('/trials');
  const kappa = await first.admin.get('/trials/2/reports/kappa');
  await first.stop();
  assert.ok(trials.every((trial) => trial.simulated) && kappa.simulated);
  assert.ok(kappa.items > 50 && kappa.fleiss.value > 0.2 && kappa.fleiss.value < 1);
  assert.equal(
    new Set(trials.filter(({ state }) => state === 'open').map(({ mode }) => mode)).size,
    4,
  );

  const again = await startDemo({ data: first.data });
  context.after(() => again.stop());
  assert.notEqual(again.admin.password, first.admin.password);
  assert.deepEqual(await again.admin.list('/trials'), trials);
});

test('the demo never touches a real study', async () => {
  const server = await startServer();
  await server.stop();
  assert.match(serveAgain(server, '--demo').stderr, /study of its own/);
});
