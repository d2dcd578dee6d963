import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { eegnet } from '../support/program.js';
import { Client, startServer } from '../support/server.js';
import { filesUnder, query, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const nobody = new Client(server);

async function browserOf({ username, password }) {
  const answer = await nobody.send('POST', '/session', { username, password });
  assert.equal(answer.status, 201);
  const setCookie = answer.headers.get('set-cookie');
  return Object.assign(new Client(server, { Cookie: setCookie.split(';')[0] }), { setCookie });
}

test('a browser signs in with a guarded cookie, and out again', async () => {
  const browser = await browserOf(admin);
  assert.match(browser.setCookie, /; HttpOnly; SameSite=Strict/);
  assert.deepEqual(await browser.get('/session'), {
    id: admin.id,
    username: 'admin',
    role: 'admin',
  });
  await browser.delete('/session');
  await refused(browser.send('GET', '/session'), 401, 'not_signed_in');
});

test('a wrong password and an unknown name get the same answer', async () => {
  const attempt = (username) => nobody.send('POST', '/session', { username, password: 'not this' });
  assert.deepEqual(
    await refused(attempt('admin'), 401, 'wrong_password'),
    await refused(attempt('absent'), 401, 'wrong_password'),
  );
});

test('the disk holds Argon2id hashes, and no password, cookie or token', async () => {
  const browser = await browserOf(admin);
  assert.match(query(server, 'SELECT password_hash FROM users')[0].password_hash, /^\$argon2id\$/);
  const cookie = browser.headers.Cookie.split('=')[1];
  for (const secret of [admin.password, cookie, admin.headers.Authorization.slice(7)]) {
    for (const { path, bytes } of filesUnder(server.data)) assert.ok(!bytes.includes(secret), path);
  }
});

test("a change asked for by another site's page is refused", async () => {
  const browser = await browserOf(admin);
  const create = (headers) => browser.send('POST', '/datasets', { name: 'x' }, headers);
  for (const headers of [
    { Origin: 'http://elsewhere.example' },
    { Origin: 'http://127.0.0.1:1' },
    { Origin: 'null' },
    { 'Sec-Fetch-Site': 'cross-site' },
    { 'Sec-Fetch-Site': 'same-site' },
  ]) {
    await refused(create(headers), 403, 'cross_site');
    await refused(nobody.send('POST', '/session', admin.password, headers), 403, 'cross_site');
  }
  assert.deepEqual(await admin.list('/datasets'), []);
  assert.equal((await create({ Origin: server.url })).status, 201);
  assert.equal((await create({ 'Sec-Fetch-Site': 'same-origin' })).status, 201);
});

test("a page's requests are refused under another user's cookie", async () => {
  const browser = await browserOf(admin);
  const as = (id) => browser.send('GET', '/session', undefined, { 'Eegnet-User': String(id) });
  assert.equal((await as(admin.id)).status, 200);
  await refused(as(admin.id + 1), 401, 'other_user');
});

test('tokens are made with a password or a cookie, listed without secrets, and revoked', async () => {
  const user = await server.addUser('program');
  await refused(user.send('POST', '/tokens', { name: 'more' }), 403, 'password_needed');
  await refused(nobody.send('POST', '/tokens', { name: 'more' }), 401, 'not_signed_in');
  const { id, token } = await (await browserOf(user)).post('/tokens', { name: 'script' });
  const script = new Client(server, { Authorization: `Bearer ${token}` });
  const listed = await script.list('/tokens');
  assert.deepEqual(
    listed.map(({ name, token }) => [name, token]),
    [
      ['test', undefined],
      ['script', undefined],
    ],
  );
  await refused(admin.send('DELETE', `/tokens/${id}`), 404, 'not_found');
  await user.delete(`/tokens/${id}`);
  await refused(script.send('GET', '/session'), 401, 'not_signed_in');
});

test('a new password needs the old one, and ends the other sign-ins', async () => {
  const user = await server.addUser('mover');
  const [here, there] = [await browserOf(user), await browserOf(user)];
  const change = (current_password) =>
    here.send('PUT', '/session/password', { current_password, password: 'a new: pässword' });
  await refused(change('a guess, no more'), 401, 'wrong_password');
  assert.equal((await change(user.password)).status, 204);
  await here.get('/session');
  await refused(there.send('GET', '/session'), 401, 'not_signed_in');
  await server.signIn('MOVER', 'a new: pässword');
});

test('a sign-in expires', async () => {
  const browser = await browserOf(admin);
  const [{ life }] = query(server, 'SELECT max(expires_at - created_at) AS life FROM credentials');
  assert.equal(life, 12 * 3600e6);
  const age = `UPDATE credentials SET expires_at = expires_at - ${life}`;
  execFileSync('sqlite3', [join(server.data, 'eegnet.db'), age]);
  await refused(browser.send('GET', '/session'), 401, 'not_signed_in');
});

test('bad users are refused, naming the cause', async () => {
  const add = (fields) =>
    admin.send('POST', '/users', {
      username: 'new',
      password: 'long enough',
      role: 'scorer',
      ...fields,
    });
  const before = await admin.list('/users');
  await refused(add({ username: 'ADMIN' }), 409, 'name_taken', /ADMIN/);
  await refused(add({ username: 'a:b' }), 400, 'bad_name', /letters/);
  await refused(add({ username: ' ' }), 400, 'bad_name', /empty/);
  await refused(add({ password: 'short' }), 400, 'weak_password', /8/);
  await refused(add({ role: 'king' }), 400, 'bad_field', /admin, analyst, scorer, worker/);
  assert.deepEqual(await admin.list('/users'), before);
});

test('the command adds a user while the server runs', async () => {
  const add = (input) =>
    eegnet(['user', 'add', 'late', '--role', 'analyst', '--data', server.data], { input });
  assert.match(add('').stderr, /no password/);
  assert.equal(add('typed on windows\r\n').status, 0);
  assert.equal((await server.signIn('late', 'typed on windows')).role, 'analyst');
  assert.match(add('typed once more\n').stderr, /taken/);
});
