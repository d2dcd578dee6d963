// Inviting, importing, resetting and deactivating users.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, before, test } from 'node:test';
import { eegnet } from '../support/program.js';
import { Client, startServer } from '../support/server.js';
import { filesUnder, finish, mark, openTrial, query, refused } from '../support/study.js';

let server, admin, nobody;
before(async () => {
  server = await startServer();
  [admin, nobody] = [server.admin, new Client(server)];
});
after(() => server.stop());

const password = 'a new password';
const accept = (token, chosen = password) =>
  nobody.send('POST', '/invitations/accept', { token, password: chosen });
const signIn = (username, given) => nobody.send('POST', '/session', { username, password: given });
const change = (id, changes) => admin.send('PATCH', `/users/${id}`, changes);
const accountOf = async (name) =>
  (await admin.list('/users')).find(({ username }) => username === name);

test('a link lets one person choose a password, once, and is stored nowhere', async () => {
  const { token, link, state } = await admin.post('/invitations', {
    username: 'reader1',
    group: 'A',
  });
  assert.deepEqual([link, state], [`/#/invitation/${token}`, 'invited']);
  await refused(signIn('reader1', ''), 401, 'wrong_password');
  assert.deepEqual(await nobody.post('/invitations/check', { token }), { username: 'reader1' });
  await refused(accept(token, 'short'), 400, 'weak_password');
  await refused(accept(token.slice(1)), 404, 'bad_link');

  const answers = await Promise.all([accept(token), accept(token)]);
  assert.deepEqual(answers.map(({ status }) => status).sort(), [201, 404]);
  const Cookie = answers
    .find(({ status }) => status === 201)
    .headers.get('set-cookie')
    .split(';')[0];
  assert.equal((await new Client(server, { Cookie }).get('/session')).role, 'scorer');
  const account = await accountOf('reader1');
  assert.deepEqual([account.state, account.group, account.link_expires_at], ['active', 'A', null]);
  assert.ok(!server.output.includes(token));
  assert.ok(filesUnder(server.data).every(({ bytes }) => !bytes.includes(token)));
});

test('a link ends when it expires, is replaced, or its user is deactivated', async () => {
  const { id, token } = await admin.post('/invitations', { username: 'reader2' });
  const second = await admin.post(`/users/${id}/reset`);
  await refused(accept(token), 404, 'bad_link');
  execFileSync('sqlite3', [`${server.data}/eegnet.db`, 'UPDATE password_links SET expires_at = 1']);
  await refused(accept(second.token), 404, 'bad_link', /expired/);
  const third = await admin.post(`/users/${id}/reset`);
  await change(id, { active: false });
  await refused(accept(third.token), 404, 'bad_link');
  await refused(admin.send('POST', `/users/${id}/reset`), 409, 'deactivated');
});

test('a reset ends the old password and tokens; deactivating keeps the marks', async () => {
  const old = await server.addUser('reader3');
  const trial = await openTrial(admin, [old]);
  await mark(old, trial);
  await finish(old, trial);
  const { token } = await admin.post(`/users/${old.id}/reset`);
  await refused(old.send('GET', '/session'), 401, 'not_signed_in');
  await refused(signIn('reader3', old.password), 401, 'wrong_password');
  await accept(token);
  const reader = await server.signIn('reader3', password);

  await refused(change(old.id, { role: 'worker' }), 409, 'scores_in_trials');
  assert.equal((await change(old.id, { active: false })).body.state, 'deactivated');
  await refused(reader.send('GET', '/session'), 401, 'not_signed_in');
  await refused(signIn('reader3', password), 401, 'wrong_password');
  assert.equal((await admin.list(`${trial.path}/annotations`))[0].scorer, 'reader3');
  const other = await openTrial(admin, []);
  await refused(admin.send('PUT', `${other.path}/scorers/${old.id}`), 400, 'unknown_id');

  await change(old.id, { active: true, role: 'analyst' });
  await refused(reader.send('GET', '/session'), 401, 'not_signed_in');
  assert.equal((await signIn('reader3', password)).body.role, 'analyst');
  assert.deepEqual(
    query(server, `SELECT action FROM audit_log WHERE subject_id = ${old.id} ORDER BY id`).map(
      (row) => row.action,
    ),
    ['add_user', 'reset_user', 'follow_link', 'deactivate_user', 'change_role', 'reactivate_user'],
  );
});

test('a profile changes only where told, and null clears', async () => {
  const { id } = await admin.post('/invitations', {
    username: 'reader4',
    group: 'A',
    years: 0,
    affiliation: ' Ward 3 ',
  });
  const { body } = await change(id, { group: null, certification: '=1+1' });
  assert.deepEqual(
    [body.group, body.affiliation, body.certification, body.years],
    [null, 'Ward 3', '=1+1', 0],
  );
  await refused(change(id, { years: 81, group: 'B' }), 400, 'bad_field', /0 to 80/);
  await refused(change(9999, {}), 404, 'not_found');
});

test('an imported reader has a profile too, and no more', async () => {
  const trial = await openTrial(admin, []);
  await admin.post(
    `${trial.path}/imports?scorer=old&recording_id=${trial.recordings[0]}`,
    'start,duration\n1,0.2\n',
  );
  const [{ id }] = await admin.list('/imported-readers');
  await admin.ok('PATCH', `/imported-readers/${id}`, { group: 'A' });
  assert.deepEqual(
    (await admin.list('/imported-readers')).map((r) => [r.username, r.group]),
    [['old', 'A']],
  );
  await refused(admin.send('POST', `/users/${id}/reset`), 404, 'not_found');
  await refused(admin.send('PATCH', `/imported-readers/${admin.id}`, {}), 404, 'not_found');
});

test('the last administrator stays, and the command line lets them back in', async () => {
  await admin.post('/invitations', { username: 'admin2', role: 'admin' });
  for (const changes of [{ active: false }, { role: 'scorer' }])
    await refused(change(admin.id, changes), 409, 'last_administrator');
  await refused(admin.send('POST', `/users/${admin.id}/reset`), 409, 'own_account');
  const reset = (name) =>
    eegnet(['user', 'reset', name, '--data', server.data], { input: `${password}\n` });
  assert.match(reset('stranger').stderr, /no such user/);
  assert.equal(reset('admin2').status, 0);
  assert.equal((await signIn('admin2', password)).status, 201);
});

test('a table of users is previewed, names its faults, and goes in whole or not at all', async () => {
  const before = await admin.list('/users');
  const faulty = 'username,role,years,phone\nnew1,,3,\nnew 2,scorer,,\nNEW1,,,\nnew3,boss,many,\n';
  const { faults } = await admin.post('/users/import?preview=true', faulty);
  assert.deepEqual(
    faults.map(({ row, column, severity }) => [row, column, severity]),
    [
      [3, 1, 'error'],
      [4, 1, 'error'],
      [5, 2, 'error'],
      [5, 3, 'error'],
      [1, 4, 'warning'],
    ],
  );
  await refused(admin.send('POST', '/users/import', faulty), 400, 'bad_table', /row 3/i);
  await refused(
    admin.send('POST', '/users/import', 'role\nscorer\nanalyst\n'),
    400,
    'bad_table',
    /username/,
  );

  const rows = [
    'Our panel',
    '',
    'Username;Role;Group;Affiliation;Years of experience',
    ' new1 ;Analyst;B;Zürich;12,0',
    'new2;;NA;;n/a',
    'Reader4;admin;C;;',
  ];
  const saved = Buffer.from(`\ufeff${rows.join('\r\n')}`, 'utf16le');
  assert.equal((await admin.post('/users/import?preview=true', saved)).users.length, 3);
  assert.deepEqual(await admin.list('/users'), before);
  const { users, warnings } = await admin.post('/users/import', saved);
  assert.equal(warnings, 1);
  const stored = await Promise.all(users.map(({ username }) => accountOf(username)));
  assert.deepEqual(
    stored.map((u) => [u.username, u.role, u.group, u.affiliation, u.years]),
    [
      ['new1', 'analyst', 'B', 'Zürich', 12],
      ['new2', 'scorer', null, null, null],
      ['reader4', 'scorer', 'C', 'Ward 3', 0],
    ],
  );
  assert.deepEqual(
    users.map(({ token }) => token !== null),
    [true, true, false],
  );
  assert.deepEqual(await nobody.post('/invitations/check', users[1]), { username: 'new2' });
});
